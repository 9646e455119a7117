// Constraints on the map: which are shown there, and a label in words for each.

import { pointOf } from "../renderer/scene.js";
import { cellsNamedBy } from "./regions.js";
import { listOf, state } from "./state.js";
import { constraintWords } from "./words.js";

/** @typedef {{ constraint: import("./state.js").Table, kind: "blamed" | "pointed" | "listed", cells: number[] }} Shown */

/** More labels than this would hide the map. */
const MOST_LABELS = 10;
const LABEL_PIXELS = 20;
const COLORS = { blamed: "#a82a22", pointed: "#8a5f10", listed: "#43357a" };

/** The cells that hold one of these tiles, by name or by tag. @param {string | string[] | undefined} tiles */
function cellsHolding(tiles) {
  const { scene } = state.frame ?? {};
  if (!scene || String(scene.size) !== String(state.facts.size)) return [];
  const meant = state.facts.tiles.filter(({ name, tags }) => [name, ...tags].some((word) => listOf(tiles).includes(word)));
  const isMeant = scene.looks.map((look) => meant.some(({ name }) => name === look.name));
  return Array.from(scene.cells.keys()).filter((cell) => isMeant[scene.cells[cell]]);
}

/** Those that a cause blames, the one that the pointer is on, and all with a place while they are listed. @returns {Shown[]} */
export function shownConstraints() {
  const blamed = state.explanation?.cause.conflict ?? [];
  return listOf(state.spec.constraints).flatMap((constraint, index) => {
    const kind = index === state.pointedConstraint ? "pointed" : blamed.includes(`constraints[${index}]`) ? "blamed" : "listed";
    if (kind === "listed" && (state.tab !== "Constraints" || state.pointedConstraint !== null)) return [];
    const named = cellsNamedBy(constraint);
    return [{ constraint, kind, cells: named.length === 0 && kind === "pointed" ? cellsHolding(constraint.tiles) : named }];
  });
}

/** The one that is nearest to the middle of all. @param {number[]} cells */
function middleCell(cells) {
  const points = cells.map((cell) => pointOf(state.facts.size, cell));
  const middle = [0, 1, 2].map((k) => points.reduce((sum, point) => sum + point[k], 0) / points.length);
  const distances = points.map((point) => Math.hypot(...point.map((at, k) => at - middle[k])));
  return cells[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
}

/** @param {import("../renderer/view.js").View} view @param {CanvasRenderingContext2D} context @param {Shown[]} shown */
export function drawLabels(view, context, shown) {
  /** @type {{ left: number, top: number, width: number }[]} */
  const taken = [];
  Object.assign(context, { font: "12px system-ui, sans-serif", textAlign: "left", textBaseline: "middle", lineWidth: 1.5 });
  const placed = shown.filter(({ cells }) => cells.length > 0).sort((a, b) => Number(a.kind === "listed") - Number(b.kind === "listed"));
  for (const { constraint, kind, cells } of placed.slice(0, MOST_LABELS)) {
    const { x, y } = view.locate(middleCell(cells));
    const words = constraintWords(constraint);
    const width = context.measureText(words).width + 12;
    const left = Math.max(2, Math.min(view.canvas.width - width - 2, x - width / 2));
    const isFree = (/** @type {number} */ top) =>
      top > 0 && taken.every((other) => Math.abs(other.top - top) > LABEL_PIXELS || other.left > left + width || left > other.left + other.width);
    const top = [-2.4, 1.4, -3.6, 2.6, -4.8, 3.8].map((lines) => y + lines * LABEL_PIXELS).find(isFree) ?? y;
    taken.push({ left, top, width });
    context.beginPath();
    context.moveTo(x, y);
    context.lineTo(x, top < y ? top + LABEL_PIXELS : top);
    context.roundRect(left, top, width, LABEL_PIXELS, 4);
    Object.assign(context, { fillStyle: COLORS[kind], strokeStyle: "#fff" }).fill();
    context.stroke();
    Object.assign(context, { fillStyle: "#fff" }).fillText(words, left + 6, top + LABEL_PIXELS / 2);
  }
}
