// The cells of the problem's grid, and the regions by which its text names them.

import { cellOf, pointOf } from "../renderer/scene.js";
import { listOf, state } from "./state.js";

const nodes = () => (state.frame?.scene ?? state.explanation?.scene)?.graph?.nodes;

/** How the text names a cell. @param {number} cell @returns {number[] | string} */
export function placeOf(cell) {
  const { size } = state.facts;
  return nodes()?.[cell] ?? pointOf(size, cell).slice(0, size[2] > 1 ? 3 : 2);
}

/** A point whose negative numbers count from the far end. @param {unknown} place */
function resolved(place) {
  const { size } = state.facts;
  if (!Array.isArray(place)) return [nodes()?.indexOf(String(place)) ?? -1, 0, 0];
  return size.map((length, k) => (place[k] < 0 ? place[k] + length : (place[k] ?? 0)));
}

/** The cell that the text means, or -1. @param {unknown} place */
export function cellNamed(place) {
  const [point, { size }] = [resolved(place), state.facts];
  return point.every((at, k) => at >= 0 && at < size[k]) ? cellOf(size, point) : -1;
}

/** The cells of a box in a grid of this size. @param {number[]} size @param {number[]} from @param {number[]} to */
export function cellsBetween(size, from, to) {
  const [xs, ys, zs] = size.map((length, k) => {
    const first = Math.max(0, from[k]);
    return Array.from({ length: Math.min(length - 1, to[k]) - first + 1 }, (_, step) => first + step);
  });
  return zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => cellOf(size, [x, y, z]))));
}

/** @param {import("./state.js").Table | undefined} region */
export function cellsOf(region) {
  if (region?.from !== undefined) return cellsBetween(state.facts.size, resolved(region.from), resolved(region.to ?? region.from));
  return listOf(region?.cells ?? region?.nodes).map(cellNamed).filter((cell) => cell >= 0);
}

/** @param {Iterable<number>} cells */
export const regionOf = (cells) => ({ cells: [...cells].sort((a, b) => a - b).map(placeOf) });

/** The cells that a constraint names: its region, its place and its ends. @param {import("./state.js").Table} constraint */
export function cellsNamedBy({ region, at, from, to }) {
  const ends = [at, from, to].filter((end) => end !== undefined).flatMap((end) => (end.from || end.cells ? cellsOf(end) : [cellNamed(end)]));
  return [...cellsOf(region), ...ends].filter((cell) => cell >= 0);
}
