// Building in 3D: which cell lies before the face that was clicked.

import { cellOf, middleOf, pointOf } from "../renderer/scene.js";

/** A step to each cell that may be a neighbour, on squares or on hexagons. */
const STEPS = [[0, 0, 1], [0, 0, -1], [1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [1, 1, 0], [1, -1, 0], [-1, 1, 0], [-1, -1, 0]];

/** The empty cell before the surface at a pixel, or -1. On a slope it is the one that the slope faces most.
 * @param {import("../renderer/view.js").View} view @param {number} x @param {number} y */
export function cellToBuildOn(view, x, y) {
  const { scene } = view;
  const clicked = view.cellAt(x, y);
  if (!scene || clicked < 0) return -1;
  const isFree = (/** @type {number} */ cell) => scene.looks[scene.cells[cell]]?.empty || pointOf(scene.size, cell)[2] >= view.layers;
  if (isFree(clicked)) return clicked;

  const point = pointOf(scene.size, clicked);
  const normal = view.normalAt(x, y);
  const ways = STEPS.map((step) => {
    const start = middleOf(scene, point);
    const vector = middleOf(scene, point.map((at, k) => at + step[k])).map((at, k) => at - start[k]);
    return { step, length: Math.hypot(...vector), facing: vector.reduce((sum, part, k) => sum + part * normal[k], 0) / Math.hypot(...normal) };
  });
  const faced = ways.filter(({ length, facing }) => length < 1.1 && facing > 0.3).sort((a, b) => b.facing - a.facing);
  for (const { step } of faced) {
    // The face may be that of the tile's far end.
    for (let next = point; next.every((at, k) => at >= 0 && at < scene.size[k]); next = next.map((at, k) => at + step[k])) {
      const cell = cellOf(scene.size, next);
      if (isFree(cell)) return cell;
      if (cell !== clicked && (!scene.pieces || scene.pieces[cell] !== scene.pieces[clicked])) break;
    }
  }
  return -1;
}
