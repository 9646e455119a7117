// The panel of samples, and a sample on the canvas. One that is a drawing in the text can be painted.

import { pointOf } from "../renderer/scene.js";
import { button, choice, field, heading, hint, make, row } from "./dom.js";
import { edit, rewrite } from "./document.js";
import { parseDrawing, resized, sizeOf, writeDrawing } from "./shape.js";
import { listOf, push, set, state, update } from "./state.js";

const NEW_SIZE = [12, 10, 1];

const samples = () => listOf(state.spec.learn?.samples);
const drawing = () => parseDrawing(samples()[state.sample ?? 0]?.text ?? "?");
const marks = () => state.facts.tiles.flatMap(({ name, marks: own }) => own.map((mark) => ({ name, ...mark })));

/** @returns {import("./state.js").Scene} */
export function sampleScene() {
  const size = sizeOf(drawing());
  const looks = [{ name: "unknown", symbol: "?", color: [0, 0, 0, 0] }, ...marks()];
  const cells = resized(drawing(), size, "?").flat(2).map((symbol) => Math.max(0, looks.findIndex((look) => look.symbol === symbol)));
  const hex = String(state.spec.grid).startsWith("hex") ? { columns: state.spec.grid === "hex-columns", even: false } : null;
  const plain = looks.map((look) => ({ ...look, art: null, large: false, empty: look.symbol === "?" }));
  return { size, resolution: [1, 1, 1], isSolid: false, hex, graph: null, looks: plain, cells, pieces: null };
}

/** @param {(drawing: import("./shape.js").Drawing) => import("./shape.js").Drawing} change */
function editDrawing(change) {
  return edit(() => [set(["learn", "samples", state.sample ?? 0, "text"], writeDrawing(change(drawing())))]);
}

/** @param {Set<number>} cells */
export function paintSample(cells) {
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
  update({ sample, tool: sample === null ? "Look" : "Pin", symbol: marks()[0]?.symbol ?? "?" });
}

async function addSample() {
  const index = samples().length;
  // Only a tile with a symbol can be drawn.
  if (!(await rewrite("list-tiles", {}))) return;
  const blank = listOf(state.spec.tiles).find((tile) => !tile.shape && !tile.box)?.symbol ?? "?";
  const kernel = index === 0 ? [set(["learn", "kernel"], [2, 2])] : [];
  await edit(() => [...kernel, push(["learn", "samples"], { text: writeDrawing(resized([], NEW_SIZE, blank)) })]);
  if (samples().length > index) open(index);
}

/** @param {import("./state.js").Table} sample @param {number} index */
function sampleEntry(sample, index) {
  const isOpen = state.sample === index;
  const unpack = async () => {
    await rewrite("unpack-sample", { index });
    if (samples()[index].text) open(index);
  };
  const remove = () => (open(null), edit(() => [set(samples().length > 1 ? ["learn", "samples", index] : ["learn"], null)]));
  return make("div", { className: "entry" },
    make("span", {}, sample.file ?? `Sample ${index + 1}`),
    sample.text && button(`sample-${index}`, isOpen ? "Done" : "Draw", () => open(isOpen ? null : index), isOpen),
    sample.file && Object.assign(button(`sample-${index}`, "Edit a copy", unpack), { title: "Copies it into the text. The file stays as it is" }),
    Object.assign(button(`remove-sample-${index}`, "×", remove), { ariaLabel: "Remove" }));
}

function brushes() {
  const swatch = (/** @type {{ name: string, symbol: string, color: number[] }} */ { name, symbol, color }, /** @type {number} */ index) => {
    const own = button(`symbol-${index}`, symbol, () => update({ symbol, tool: "Pin" }), symbol === state.symbol);
    own.style.background = `rgb(${color.slice(0, 3).join(" ")})`;
    return Object.assign(own, { className: "swatch", title: name });
  };
  const length = (/** @type {string} */ label, /** @type {number} */ axis) =>
    field(`sample-size-${axis}`, label, { type: "number", min: "1", max: "256", value: String(sizeOf(drawing())[axis]) }, ({ value }) =>
      editDrawing((own) => resized(own, sizeOf(own).with(axis, Math.max(1, Math.min(256, Math.round(Number(value))))), "?")));
  return [
    heading("Brush"),
    row(...[...marks(), { name: "unknown", symbol: "?", color: [38, 42, 52] }].map(swatch)),
    make("div", { className: "fields" }, ...["Width", "Height", "Depth"].map(length)),
  ];
}

export function samplePanel() {
  const { kernel, symmetry = 1, periodic = [], layered = false } = state.spec.learn ?? {};
  const hasMaps = samples().some(({ file }) => /\.tm[xj]$/i.test(file ?? ""));
  const kernels = [["", "Neighbours only"], ...new Set(["2x2", "3x3", "4x4", "2x2x2", listOf(kernel).join("x") || "2x2"])].map(listOf);
  const setKey = (/** @type {string} */ key, /** @type {unknown} */ value) => edit(() => [set(["learn", key], value)]);
  return [
    hint("The result is made of what the samples show."),
    ...samples().map(sampleEntry),
    row(button("add-sample", "+ New sample", addSample)),
    ...(state.sample === null ? [] : brushes()),
    samples().length > 0 && heading("Learning"),
    samples().length > 0 && make("div", { className: "fields" },
      choice("kernel", "Window", kernels, listOf(kernel).join("x"), (value) => setKey("kernel", value ? value.split("x").map(Number) : null)),
      field("symmetry", "Symmetry", { type: "number", min: "1", max: "8", value: String(symmetry) }, ({ value }) => setKey("symmetry", Number(value))),
      field("wraps", "Samples wrap", { type: "checkbox", checked: periodic.length > 0 }, ({ checked }) => setKey("periodic", checked ? ["x", "y"] : null)),
      (layered || hasMaps) && field("layered", "Ground and objects apart", { type: "checkbox", checked: layered }, ({ checked }) => setKey("layered", checked || null))),
  ];
}
