// The canvas: what it shows, and what the pointer and the keys do on it.

import { cellOf, pack, pointOf } from "../renderer/scene.js";
import { View, hasSolidView } from "../renderer/view.js";
import { TOOLS, paint } from "./brush.js";
import { cellToBuildOn } from "./building.js";
import { button, byId, notify, refill } from "./dom.js";
import { drawLabels, shownConstraints } from "./labels.js";
import { LEGENDS, drawMarks, gridCell, tintsFor } from "./overlay.js";
import { cellsBetween } from "./regions.js";
import { playOrPause } from "./run.js";
import { paintSample, sampleScene } from "./sample.js";
import { state, update, watch } from "./state.js";
import { paintTerrain, widenShore } from "./terrain.js";

const STROKE = pack([240, 178, 75, 205]);
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("canvas"));
export const view = Object.assign(new View(canvas), { paper: pack([38, 42, 52]) });
/** The map, while the canvas shows a sample. */
const inset = new View(/** @type {HTMLCanvasElement} */ (document.getElementById("inset-canvas")));
let tints = new Int32Array();
/** @type {import("./labels.js").Shown[]} */
let labelled = [];
/** The cells of the scene under the stroke that is being made, and for a box, the one where it began. */
let stroke = new Set(/** @type {number[]} */ ([]));
let anchor = -1;
/** Where the pointer last was while a button is down, and whether it paints. @type {{ x: number, y: number, paints: boolean } | undefined} */
let held;
/** The cell that the arrow keys move, or -1. */
let cursor = -1;

const isPainting = () => state.picking !== null || (state.tool !== "Look" && !state.facts.isAssembly);

/** The cell that the brush is for at a pixel. In 3D, a tile goes before the face that is seen there, unless it is to replace that.
 * @param {number} x @param {number} y @param {boolean} replaces */
function cellUnderBrush(x, y, replaces) {
  const isAir = state.facts.tiles.find(({ name }) => name === state.tile)?.isAir || (state.sample !== null && state.orientation === null);
  const builds = view.isSolid && view.scene?.size[2] !== 1 && state.tool === "Pin" && !state.picking && !isAir && !replaces;
  return builds ? cellToBuildOn(view, x, y) : view.cellAt(x, y);
}

/** With no solution, the last one stays in sight, unless the cause has a picture of its own. */
function sceneToShow() {
  const { frame, explanation, facts } = state;
  if (state.sample !== null) return sampleScene();
  const hasPicture = explanation?.scene.looks.some(({ name }) => !["open", "cannot be filled"].includes(name));
  const last = shownResult && String(shownResult.size) === String(facts.size) ? shownResult : undefined;
  return frame?.scene ?? (hasPicture ? explanation?.scene : (last ?? explanation?.scene ?? shownResult));
}

/** @type {import("./state.js").Scene | undefined} */
let shownResult;

function show() {
  shownResult = state.frame?.scene ?? shownResult;
  byId("inset").hidden = state.sample === null;
  byId("inset-words").textContent = state.frame?.scene ? "The map" : "No map can be made of this yet";
  if (state.sample !== null && shownResult) inset.show(shownResult);
  const scene = sceneToShow();
  if (!scene) return;
  view.show(scene);
  labelled = state.sample === null ? shownConstraints() : [];
  tints = tintsFor(scene, labelled);
  if (!held?.paints) stroke = new Set();
  showStroke();
  showViewControls();
  showPointed();
  // At once, and not at the next frame, which may be most of a stroke's whole wait.
  view.draw();
  // For the benchmark, once the panels have had their turn too.
  queueMicrotask(() => performance.mark("drawn"));
}

function showStroke() {
  const own = tints.slice();
  stroke.forEach((cell) => (own[cell] = STROKE));
  view.tints = own;
  view.redraw();
}

function showViewControls() {
  const { size = [1, 1, 1] } = view.scene ?? {};
  byId("depth").hidden = size[2] === 1;
  Object.assign(byId("layers"), { max: size[2], value: view.layers });
  byId("layer").value = String(view.layers);
  Object.assign(byId("solid"), { ariaPressed: String(view.isSolid), hidden: !hasSolidView(view.scene) });
}

function showTools() {
  const tools = Object.entries(TOOLS).map(([tool, [key, about]]) => {
    const isOff = tool !== "Look" && (state.facts.isAssembly || (state.sample !== null && tool !== "Pin") || (tool === "Terrain" && !state.facts.terrains.length));
    const label = tool === "Pin" && state.sample !== null ? "Draw" : tool;
    const own = button(`tool-${tool}`, label, () => update({ tool }), tool === state.tool);
    return Object.assign(own, { title: `${about} (${key.toUpperCase()})`, disabled: isOff });
  });
  refill(byId("tools"), ...tools);
  canvas.classList.toggle("painting", isPainting());
  canvas.classList.toggle("stale", state.sample === null && (state.isSolving || state.fault !== null));
  const legend = LEGENDS[/** @type {keyof typeof LEGENDS} */ (byId("colouring").value)];
  const brush = ["Pin", "Ban"].includes(state.tool) ? `${state.tool}: ${state.tile}` : "";
  const prompt = state.picking?.prompt ?? (state.sample === null ? legend || brush : `Sample ${state.sample + 1}`);
  Object.assign(byId("prompt"), { textContent: prompt, hidden: !prompt });
}

/** @param {number} layers */
export function setLayers(layers) {
  view.layers = Math.max(1, Math.min(view.scene?.size[2] ?? 1, layers));
  showViewControls();
  view.redraw();
}

export function toggleSolid() {
  view.isSolid = !view.isSolid && hasSolidView(view.scene);
  setLayers(view.layers);
}

/** Adds to the stroke what the brush covers at `cell`, or makes it the box from the anchor to there. @param {number} cell */
function touch(cell) {
  if (!view.scene || cell < 0) return;
  const [{ size, graph }, point] = [view.scene, pointOf(view.scene.size, cell)];
  if (state.picking) {
    anchor = anchor < 0 ? cell : anchor;
    const start = pointOf(size, anchor);
    stroke = new Set(cellsBetween(size, start.map((at, k) => Math.min(at, point[k])), start.map((at, k) => Math.max(at, point[k]))));
  } else {
    const width = graph ? 1 : Math.max(1, Math.round(Number(byId("brush").value)));
    const from = point.map((at, k) => (k < 2 ? at - Math.floor((width - 1) / 2) : at));
    const square = cellsBetween(size, from, from.map((at, k) => (k < 2 ? at + width - 1 : at)));
    const isInCircle = (/** @type {number} */ own) => Math.hypot(...[0, 1].map((k) => pointOf(size, own)[k] - from[k] - (width - 1) / 2)) <= width / 2;
    square.filter((own) => state.tool !== "Terrain" || isInCircle(own)).forEach((own) => stroke.add(own));
  }
  showStroke();
}

/** @param {Set<number>} cells */
async function paintMap(cells) {
  const { tool } = state;
  if (tool === "Terrain") await paintTerrain(cells);
  else if ((await paint(cells)) && tool === "Pin") widenShore(cells, []);
}

async function endStroke() {
  const [{ scene }, { picking }, own] = [view, state, stroke];
  anchor = -1;
  if (!scene || own.size === 0) return;
  performance.mark("stroke");
  const cells = [...own].map((cell) => gridCell(scene, cell));
  if (picking) {
    update({ picking: null });
    picking.take(pointOf(state.facts.size, cells[0]), pointOf(state.facts.size, cells[cells.length - 1]));
  } else {
    // What is built over the layers that are shown must come into sight.
    if (view.isSolid && [...own].some((cell) => pointOf(scene.size, cell)[2] >= view.layers)) setLayers(view.layers + 1);
    await (state.sample === null ? paintMap(new Set(cells)) : paintSample(own));
  }
  // Otherwise the stroke stays in sight until the picture that it leads to.
  if (!state.isSolving) show();
}

/** @param {number} cell */
function pointAt(cell) {
  if (cell === view.pointed) return;
  view.pointed = cell;
  showPointed();
  view.redraw();
}

function showPointed() {
  const cell = view.pointed;
  const options = state.sample === null ? state.frame?.options?.[cell] : undefined;
  byId("pointed").textContent = view.describe(cell) + (options && options > 1 ? `  ${options} options` : "");
}

/** @param {PointerEvent} event */
function move({ offsetX: x, offsetY: y, shiftKey, altKey, buttons }) {
  if (held?.paints) {
    // A quick stroke leaves no gaps.
    const steps = Math.ceil(Math.hypot(x - held.x, y - held.y) / 2);
    const cells = Array.from({ length: steps }, (_, step) => cellUnderBrush(x + ((held?.x ?? x) - x) * (step / steps), y + ((held?.y ?? y) - y) * (step / steps), altKey));
    new Set(cells.reverse()).forEach(touch);
  } else if (held) {
    view.drag(x - held.x, y - held.y, shiftKey || buttons === 4);
  }
  if (held) Object.assign(held, { x, y });
  else pointAt(view.cellAt(x, y));
}

/** @param {KeyboardEvent} event */
function press(event) {
  const size = view.scene?.size ?? [1, 1, 1];
  const columns = view.scene?.graph?.columns;
  const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: columns ? [-columns, 0] : [0, -1], ArrowDown: columns ? [columns, 0] : [0, 1] }[event.key];
  if (step && isPainting()) {
    const point = cursor < 0 ? size.map((length) => length >> 1) : pointOf(size, cursor).map((at, k) => at + (step[k] ?? 0));
    cursor = cellOf(size, [0, 1].map((k) => Math.max(0, Math.min(size[k] - 1, point[k]))).concat(view.layers - 1));
    pointAt(cursor);
    if (event.shiftKey || anchor >= 0) touch(cursor);
  } else if (event.key === "Enter" && isPainting() && cursor >= 0) {
    const beginsBox = state.picking && anchor < 0;
    touch(cursor);
    if (!beginsBox) endStroke();
  } else if (!view.press(event)) {
    return;
  }
  event.preventDefault();
}

/** @param {CanvasRenderingContext2D} context */
function decorate(context) {
  drawMarks(view, context);
  if (String(view.scene?.size) === String(state.facts.size)) drawLabels(view, context, labelled);
  if (cursor < 0 || !isPainting()) return;
  const { x, y, size } = view.locate(cursor);
  Object.assign(context, { strokeStyle: "#f0b24b", lineWidth: 2 }).strokeRect(x - size / 2, y - size / 2, size, size);
}

export function setUpStage() {
  view.decorate = decorate;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = { x: event.offsetX, y: event.offsetY, paints: isPainting() && event.button === 0 && !event.shiftKey };
    cursor = -1;
    stroke = new Set();
    if (!held.paints) return;
    byId("notice").hidden = true;
    touch(cellUnderBrush(held.x, held.y, event.altKey));
    if (stroke.size === 0 && view.cellAt(held.x, held.y) >= 0) notify("There is no room before that face. With Alt, the tile takes the place of the one that is there.");
  });
  canvas.addEventListener("pointermove", move);
  canvas.onpointerup = canvas.onpointercancel = () => {
    const paints = held?.paints;
    held = undefined;
    if (paints) endStroke();
  };
  canvas.addEventListener("pointerleave", () => pointAt(-1));
  canvas.addEventListener("keydown", press);
  byId("layers").oninput = () => setLayers(Number(byId("layers").value));
  byId("solid").onclick = toggleSolid;
  byId("fit").onclick = () => view.reset();
  byId("colouring").onchange = () => {
    // Only a run that is watched knows of options and choices.
    if (byId("colouring").value !== "tiles" && !state.frame?.marks) playOrPause();
    showTools();
    show();
  };
  byId("brush").oninput = () => (byId("brush-width").value = byId("brush").value);
  // The numbers of the constraints may have changed.
  watch(["text"], () => (state.pointedConstraint = null));
  watch(["frame", "explanation", "locked", "sample", "sampleArt", "tab", "pointedConstraint"], show);
  watch(["spec"], () => state.sample !== null && show());
  watch(["tool", "tile", "picking", "sample", "facts", "isSolving"], showTools);
}
