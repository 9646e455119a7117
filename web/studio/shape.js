// Drawings, as the text has them for shapes and samples; and the grid of buttons on which a tile's shape is drawn.

import { button, make, row } from "./dom.js";
import { listOf } from "./state.js";

/** @typedef {string[][][]} Drawing  A symbol for each layer, row and column. */

/** The least side of the grid of buttons. It always has a spare row and column, so a shape can grow. */
const LEAST_SIDE = 5;
const segmenter = new Intl.Segmenter();
let layer = 0;

/** @param {string | string[]} text @returns {Drawing} */
export function parseDrawing(text) {
  const rows = (/** @type {string} */ own) => own.split("\n").map((line) => line.trim()).filter(Boolean);
  return listOf(text).map((own) => rows(String(own)).map((line) => Array.from(segmenter.segment(line), ({ segment }) => segment)));
}

/** @param {Drawing} drawing */
export function writeDrawing(drawing) {
  const layers = drawing.map((rows) => rows.map((cells) => `${cells.join("")}\n`).join(""));
  return layers.length === 1 ? layers[0] : layers;
}

/** @param {Drawing} drawing */
export const sizeOf = (drawing) => [drawing[0]?.[0]?.length ?? 0, drawing[0]?.length ?? 0, drawing.length];

/** The drawing at another size, with `blank` in the new cells. @param {Drawing} drawing @param {number[]} size @param {string} blank */
export function resized(drawing, [width, height, depth], blank) {
  const each = (/** @type {number} */ length) => Array.from({ length }, (_, at) => at);
  return each(depth).map((z) => each(height).map((y) => each(width).map((x) => drawing[z]?.[y]?.[x] ?? blank)));
}

/** @param {import("./state.js").Table} tile */
export function shapeOf(tile) {
  return tile.shape ? parseDrawing(tile.shape) : resized([], [...listOf(tile.box ?? [1, 1]), 1], "#");
}

/** The shape with one cell added or taken away, and no spare row at its far ends. A tile keeps its last cell.
 * @param {Drawing} shape @param {number[]} point */
export function toggled(shape, [x, y, z]) {
  const grown = resized(shape, sizeOf(shape).map((length, k) => Math.max(length, [x, y, z][k] + 1)), ".");
  grown[z][y][x] = grown[z][y][x] === "." ? "#" : ".";
  const ends = grown.flatMap((rows, z) => rows.flatMap((cells, y) => cells.flatMap((cell, x) => (cell === "." ? [] : [[x, y, z]]))));
  return ends.length ? resized(grown, [0, 1, 2].map((k) => 1 + Math.max(...ends.map((end) => end[k]))), ".") : shape;
}

/** @param {Drawing} shape @param {string} color @param {(point: number[]) => unknown} toggle @param {() => void} refresh */
export function shapeEditor(shape, color, toggle, refresh) {
  const [width, height, depth] = sizeOf(shape);
  layer = Math.min(layer, depth);
  const grid = resized(shape, [Math.max(LEAST_SIDE, width + 1), Math.max(LEAST_SIDE, height + 1), depth + 1], ".");
  const cell = (/** @type {number} */ x, /** @type {number} */ y) => {
    const own = button(`shape-${x}-${y}`, "", () => toggle([x, y, layer]), grid[layer][y][x] !== ".");
    if (grid[layer][y][x] !== ".") own.style.background = color;
    return Object.assign(own, { ariaLabel: `Cell ${x}, ${y}`, className: (grid[layer - 1]?.[y][x] ?? ".") === "." ? "" : "below" });
  };
  const layers = grid.map((_, z) => button(`shape-layer-${z}`, z < depth ? String(z + 1) : "+", () => ((layer = z), refresh()), z === layer));
  const rows = grid[layer].map((cells, y) => make("div", {}, ...cells.map((_, x) => cell(x, y))));
  return [row("Layer", ...layers), make("div", { className: "shape" }, ...rows)];
}
