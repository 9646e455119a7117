// What the canvas shows beside the tiles: tints for whole cells, and marks for pins and bans.

import { pack, pointOf, cellOf } from "../renderer/scene.js";
import { byId } from "./dom.js";
import { cellNamed, cellsOf } from "./regions.js";
import { listOf, state } from "./state.js";

const LOCKED = pack([90, 170, 255, 110]);
const CONSTRAINED = { blamed: pack([255, 150, 60, 130]), pointed: pack([255, 215, 90, 150]), listed: pack([150, 120, 255, 90]) };
const MISFIT = pack([255, 60, 60, 70]);
const UNFILLABLE = pack([255, 60, 60, 215]);
/** By a frame's marks: undecided, forced, chosen, taken back. */
const WATCHING = [pack([20, 22, 27, 150]), 0, 0, pack([255, 70, 70, 190])];
const CHOICES = [pack([42, 46, 56, 199]), pack([70, 125, 205, 255]), pack([250, 200, 70, 255]), pack([255, 70, 70, 255])];
/** A constraint on more cells than this is part of the design, and no stroke to be marked. */
const MOST_MARKED = 2000;

export const LEGENDS = { tiles: "", options: "Dark: many options. Light: few.", choices: "Yellow: chosen. Blue: forced. Red: taken back." };

/** A tint for each cell of the problem's grid. @param {import("./labels.js").Shown[]} shown */
function gridTints(shown) {
  const { facts: { size }, frame, explanation } = state;
  const tints = new Int32Array(size[0] * size[1] * size[2]);
  const colouring = byId("colouring").value;
  const most = Math.log((frame?.options ?? []).reduce((a, b) => Math.max(a, b), 2));
  frame?.marks?.forEach((mark, cell) => {
    const many = Math.log(frame.options?.[cell] || 1) / most;
    if (frame.scene?.cells.length === tints.length && frame.scene.cells[cell] < 0) return;
    if (colouring === "choices") tints[cell] = CHOICES[mark];
    else if (colouring === "options" && many > 0) tints[cell] = pack([250 - 200 * many, 225 - 195 * many, 130 - 20 * many, 255]);
    else tints[cell] = WATCHING[mark];
  });
  state.locked.forEach((point) => (tints[cellNamed(point)] = LOCKED));
  for (const { kind, cells } of shown) cells.forEach((cell) => (tints[cell] = kind === "listed" ? tints[cell] || CONSTRAINED.listed : CONSTRAINED[kind]));
  // The levels of a layered map all lie on the one that is shown.
  explanation?.cause.region.forEach((point) => (tints[cellOf(size, point) % tints.length] = UNFILLABLE));
  return tints;
}

/** The cell of the grid that a cell of the scene lies in. Interiors make a scene finer than its grid.
 * @param {import("./state.js").Scene} scene @param {number} cell */
export function gridCell(scene, cell) {
  const { size } = state.facts;
  return cellOf(size, pointOf(scene.size, cell).map((at, k) => Math.floor((at * size[k]) / scene.size[k])));
}

/** @param {import("./state.js").Scene} scene @param {import("./labels.js").Shown[]} shown */
export function tintsFor(scene, shown) {
  if (state.sample !== null || state.facts.isAssembly) {
    const tints = new Int32Array(scene.cells.length);
    if (state.sampleArt?.scene === scene) state.sampleArt.misfits.forEach((cell) => (tints[cell] = MISFIT));
    return tints;
  }
  const tints = gridTints(shown);
  return tints.length === scene.cells.length ? tints : Int32Array.from(scene.cells, (_, cell) => tints[gridCell(scene, cell)]);
}

/** Draws a dot on each pinned cell of the top layer, a speck on each that has painted terrain, and a cross on each banned one.
 * @param {import("../renderer/view.js").View} view @param {CanvasRenderingContext2D} context */
export function drawMarks(view, context) {
  const { size, tiles } = state.facts;
  if (state.sample !== null || String(view.scene?.size) !== String(size)) return;
  for (const { type, region, tiles: name } of listOf(state.spec.constraints)) {
    const cells = ["only", "never"].includes(type) && !region?.to ? cellsOf(region) : [];
    for (const cell of cells.length > MOST_MARKED ? [] : cells) {
      const { x, y, size: across } = view.locate(cell);
      // A thin tile need not lie under the middle of its cell's top.
      const isSeen = () => [0, 0.3, 0.6, 0.9].some((down) => view.cellAt(x, y + down * across) === cell);
      if (view.isSolid ? !isSeen() : pointOf(size, cell)[2] !== view.layers - 1) continue;
      if (type === "only" && Array.isArray(name)) {
        Object.assign(context, { fillStyle: "#fff8" }).fillRect(Math.round(x) - 1, Math.round(y) - 1, 2, 2);
        continue;
      }
      const radius = Math.min(7, Math.max(1.5, across / 5));
      context.beginPath();
      if (type === "only") context.arc(x, y, radius, 0, 2 * Math.PI);
      for (const sign of type === "never" ? [-1, 1] : []) {
        context.moveTo(x - radius, y - sign * radius);
        context.lineTo(x + radius, y + sign * radius);
      }
      for (const [strokeStyle, lineWidth] of [["#0009", 3.5], [type === "only" ? "#fff" : "#ff7b72", 1.5]]) {
        Object.assign(context, { strokeStyle, lineWidth, fillStyle: tiles.find((tile) => tile.name === name)?.color ?? "#fff" }).fill();
        context.stroke();
      }
    }
  }
}
