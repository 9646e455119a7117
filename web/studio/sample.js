// The panel of samples, and a sample on the canvas. One that is in the text can be painted: a drawing with its symbols,
// and a list of placed tiles with their own art.

import { pointOf } from "../renderer/scene.js";
import { ask } from "./api.js";
import { button, choice, field, heading, hint, make, notify, row } from "./dom.js";
import { edit, rewrite } from "./document.js";
import { undo } from "./history.js";
import { parseDrawing, resized, sizeOf, writeDrawing } from "./shape.js";
import { listOf, push, set, state, update, watch } from "./state.js";
import { orientationPictures, tileList } from "./tiles.js";

const NEW_SIZE = [12, 10, 1];
const NEW_SOLID_SIDE = 8;
const REMAKES = { remakes: true };
/** The text as it was once a new sample had been added, until that is closed. @type {string | undefined} */
let withBlankSample;

const samples = () => listOf(state.spec.learn?.samples);
const drawing = () => parseDrawing(samples()[state.sample ?? 0]?.text ?? "?");
const marks = () => state.facts.tiles.flatMap(({ name, marks: own }) => own.map((mark) => ({ name, ...mark })));

const hasArt = () => state.facts.tiles.some((tile) => tile.hasArt);
const isPlaced = () => !!samples()[state.sample ?? 0]?.placements;
const sampleSize = () => (isPlaced() ? (state.sampleArt?.scene.size ?? NEW_SIZE) : sizeOf(drawing()));

/** A drawing that cannot be cut into whole tiles has no picture of this kind, and is shown by its symbols. */
async function fetchArt() {
  const { text, sample: index } = state;
  if (index !== null && index >= samples().length) {
    withBlankSample = undefined;
    return open(null);
  }
  if (index === null || !(isPlaced() || hasArt())) return update({ sampleArt: null });
  const sampleArt = await ask("show-sample", { text, index }).catch((error) => (isPlaced() && notify(error.message), null));
  if (state.text === text && state.sample === index) update({ sampleArt });
}

/** @returns {import("./state.js").Scene | undefined} */
export function sampleScene() {
  if (state.sampleArt || isPlaced()) return state.sampleArt?.scene;
  const size = sizeOf(drawing());
  const looks = [{ name: "unknown", symbol: "?", color: [0, 0, 0, 0] }, ...marks()];
  const cells = resized(drawing(), size, "?").flat(2).map((symbol) => Math.max(0, looks.findIndex((look) => look.symbol === symbol)));
  const hex = String(state.spec.grid).startsWith("hex") ? { columns: state.spec.grid === "hex-columns", even: false } : null;
  const plain = looks.map((look) => ({ ...look, art: null, large: false, empty: look.symbol === "?" }));
  return { size, resolution: [1, 1, 1], isSolid: false, hex, graph: null, looks: plain, cells, pieces: null };
}

/** @param {(drawing: import("./shape.js").Drawing) => import("./shape.js").Drawing} change */
function editDrawing(change) {
  return edit(() => [set(["learn", "samples", state.sample ?? 0, "text"], writeDrawing(change(drawing())))], REMAKES);
}

/** @param {object} stroke  See `Stroke` in src/studio/sample.rs. */
const editPlaced = (stroke) => rewrite("paint-sample", { stroke: { index: state.sample, size: sampleSize(), cells: [], ...stroke } }, REMAKES);

/** @param {Set<number>} cells */
export function paintSample(cells) {
  const { tile, orientation } = state;
  if (isPlaced()) return editPlaced({ cells: [...cells].map((cell) => pointOf(sampleSize(), cell)), ...(orientation === null ? {} : { tile, orientation }) });
  return editDrawing((own) => {
    cells.forEach((cell) => {
      const [x, y, z] = pointOf(sizeOf(own), cell);
      own[z][y][x] = state.symbol;
    });
    return own;
  });
}

/** @param {number | null} sample */
function open(sample) {
  update({ sample, sampleArt: null, orientation: 0, tool: sample === null ? "Look" : "Pin", symbol: marks()[0]?.symbol ?? "?" });
}

/** A new sample of tiles with art is plain ground, with air over it if the map has depth. @param {number} index */
async function addPlaced(index) {
  const { size: [, , depth], tiles, terrains } = state.facts;
  const size = depth > 1 ? [NEW_SOLID_SIDE, NEW_SOLID_SIDE, depth] : NEW_SIZE;
  const points = Array.from({ length: size[0] * size[1] * size[2] }, (_, cell) => pointOf(size, cell));
  const weightOf = (/** @type {string} */ name) => tiles.find((tile) => tile.name === name)?.weight ?? 0;
  const ground = terrains.map((terrain) => terrain.tiles[0]).sort((a, b) => weightOf(b) - weightOf(a))[0] ?? state.tile;
  const air = tiles.find(({ isAir }) => isAir)?.name;
  const joined = { joinsLast: true, remakes: true };
  if (!(await editPlaced({ index, size, tile: ground, cells: points.filter((point) => point[2] === 0) }))) return;
  if (depth > 1 && air) await rewrite("paint-sample", { stroke: { index, size, tile: air, cells: points.filter((point) => point[2] > 0) } }, joined);
  // A kit's weights are shares of the map, and now the sample says what those are.
  const shares = () => (state.spec.balance ? [set(["balance"], null), ...listOf(state.spec.tiles).map((_, tile) => set(["tiles", tile, "weight"], null))] : []);
  if (index === 0) await edit(() => [set(["learn", "kernel"], depth > 1 ? [2, 2, 2] : [2, 2]), ...shares()], joined);
  open(index);
  withBlankSample = state.text;
}

function dropSockets() {
  const ofTiles = listOf(state.spec.tiles).flatMap((_, index) => ["sockets", "faces"].map((key) => set(["tiles", index, key], null)));
  return edit(() => [...ofTiles, set(["sockets"], null)], REMAKES);
}

async function addSample() {
  const index = samples().length;
  if (hasArt() || state.spec.tileset) return addPlaced(index);
  const before = state.text;
  // Only a tile with a symbol can be drawn.
  if (!(await rewrite("list-tiles", {}))) return;
  const blank = listOf(state.spec.tiles).find((tile) => !tile.shape && !tile.box)?.symbol ?? "?";
  const kernel = index === 0 ? [set(["learn", "kernel"], [2, 2])] : [];
  await edit(() => [...kernel, push(["learn", "samples"], { text: writeDrawing(resized([], NEW_SIZE, blank)) })], { ...REMAKES, joinsLast: state.text !== before });
  if (samples().length <= index) return;
  open(index);
  withBlankSample = state.text;
}

/** @param {import("./state.js").Table} sample @param {number} index */
function sampleEntry(sample, index) {
  const isOpen = state.sample === index;
  const unpack = async () => {
    await rewrite("unpack-sample", { index });
    if (samples()[index].text) open(index);
  };
  const remove = () => ((withBlankSample = undefined), open(null), edit(() => [set(samples().length > 1 ? ["learn", "samples", index] : ["learn"], null)], REMAKES));
  return make("div", { className: "entry" },
    make("span", {}, sample.file ?? `Sample ${index + 1}`),
    (sample.text || sample.placements) && button(`sample-${index}`, isOpen ? "Done" : "Draw", () => open(isOpen ? null : index), isOpen),
    sample.file && !hasArt() && Object.assign(button(`sample-${index}`, "Edit a copy", unpack), { title: "Copies it into the text. The file stays as it is" }),
    Object.assign(button(`remove-sample-${index}`, "×", remove), { ariaLabel: "Remove" }));
}

function symbolBrushes() {
  const swatch = (/** @type {{ name: string, symbol: string, color: number[] }} */ { name, symbol, color }, /** @type {number} */ index) => {
    const own = button(`symbol-${index}`, symbol, () => update({ symbol, tool: "Pin" }), symbol === state.symbol);
    own.style.background = `rgb(${color.slice(0, 3).join(" ")})`;
    return Object.assign(own, { className: "swatch", title: name });
  };
  return [row(...[...marks(), { name: "unknown", symbol: "?", color: [38, 42, 52] }].map(swatch))];
}

/** @param {() => void} refresh */
function tileBrushes(refresh) {
  const turns = orientationPictures(refresh).map((picture, orientation) => {
    const own = button(`orientation-${orientation}`, "", () => update({ orientation, tool: "Pin" }), orientation === state.orientation);
    own.append(picture);
    return own;
  });
  const rubber = button("unknown", "Rub out", () => update({ orientation: null, tool: "Pin" }), state.orientation === null);
  const hasOwnSockets = listOf(state.spec.tiles).some((tile) => tile.sockets || tile.faces);
  const hasMisfits = !!state.sampleArt?.misfits.length;
  return [
    tileList(),
    make("div", { className: "row turns" }, ...turns, rubber),
    hasMisfits && hint("The red cells meet where their sockets do not fit, so the map will not show that."),
    hasMisfits && hasOwnSockets && row(button("drop-sockets", "Go by the samples alone", dropSockets)),
  ];
}

/** @param {() => void} refresh */
function brushes(refresh) {
  const resize = (/** @type {number[]} */ size) => (isPlaced() ? editPlaced({ size }) : editDrawing((own) => resized(own, size, "?")));
  const length = (/** @type {string} */ label, /** @type {number} */ axis) =>
    field(`sample-size-${axis}`, label, { type: "number", min: "1", max: "256", value: String(sampleSize()[axis]) }, ({ value }) =>
      resize(sampleSize().with(axis, Math.max(1, Math.min(256, Math.round(Number(value)))))));
  return [
    heading("Brush"),
    ...(isPlaced() ? tileBrushes(refresh) : symbolBrushes()),
    make("div", { className: "fields" }, ...["Width", "Height", "Depth"].map(length)),
  ];
}

/** A new sample on which nothing was drawn would make the map blank, so it is taken back. */
function afterClosing() {
  if (state.sample !== null || withBlankSample === undefined) return;
  const isBlank = state.text === withBlankSample;
  withBlankSample = undefined;
  if (isBlank) undo();
  notify(isBlank ? "Nothing was drawn, so the sample is taken back." : "The map now has only what the samples show.");
}

export function setUpSamples() {
  watch(["sample"], afterClosing);
  watch(["sample", "spec"], fetchArt);
}

/** @param {() => void} refresh */
export function samplePanel(refresh) {
  const { kernel, symmetry = 1, periodic = [], layered = false } = state.spec.learn ?? {};
  const hasMaps = samples().some(({ file }) => /\.tm[xj]$/i.test(file ?? ""));
  const kernels = [["", "Neighbours only"], ...new Set(["2x2", "3x3", "4x4", "2x2x2", listOf(kernel).join("x") || "2x2"])].map(listOf);
  const setKey = (/** @type {string} */ key, /** @type {unknown} */ value) => edit(() => [set(["learn", key], value)], REMAKES);
  return [
    hint("The result is made of what the samples show."),
    ...samples().map(sampleEntry),
    !layered && row(button("add-sample", "+ New sample", addSample)),
    ...(state.sample === null ? [] : brushes(refresh)),
    samples().length > 0 && heading("Learning"),
    samples().length > 0 && make("div", { className: "fields" },
      choice("kernel", "Window", kernels, listOf(kernel).join("x"), (value) => setKey("kernel", value ? value.split("x").map(Number) : null)),
      field("symmetry", "Symmetry", { type: "number", min: "1", max: "8", value: String(symmetry) }, ({ value }) => setKey("symmetry", Number(value))),
      field("wraps", "Samples wrap", { type: "checkbox", checked: periodic.length > 0 }, ({ checked }) => setKey("periodic", checked ? ["x", "y"] : null)),
      (layered || hasMaps) && field("layered", "Ground and objects apart", { type: "checkbox", checked: layered }, ({ checked }) => setKey("layered", checked || null))),
  ];
}
