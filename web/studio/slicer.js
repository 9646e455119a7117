// The slicer: a sprite sheet under a grid that follows its controls, on which cells are joined or left out.

import { button, hint, make, row } from "./dom.js";

/** @typedef {{ tile: number[], margin: number, spacing: number, joined: number[][], skipped: number[][] }} Sheet  See src/files/kit/sheet.rs. */

const ROOM = [760, 330];
const MOST_ZOOM = 8;
/** About the fewest pixels across a cell, unless the canvas would then be longer than `LONGEST`. */
const CELL_PIXELS = 32;
const LONGEST = 4096;
/** A finer grid than this is not drawn. */
const MOST_CELLS = 20_000;

/** Whether two boxes of cells overlap. Each is a column, a row, and how many of each. @param {number[]} a @param {number[]} b */
const overlap = (a, b) => [0, 1].every((k) => a[k] < b[k] + (b[k + 2] ?? 1) && b[k] < a[k] + (a[k + 2] ?? 1));

/** A slider, with a button for one less and one for one more.
 * @param {string} id @param {string} label @param {number[]} range @param {() => number} get @param {(value: number) => void} put */
function stepper(id, label, [min, max], get, put) {
  const slider = make("input", { id, type: "range", min: String(min), max: String(max), ariaLabel: label, oninput: () => put(Number(slider.value)) });
  const output = make("output");
  const step = (/** @type {number} */ by) => () => put(Math.max(min, Math.min(max, get() + by)));
  const element = make("div", { className: "stepper" }, label, button(`${id}-less`, "−", step(-1)), slider, button(`${id}-more`, "+", step(1)), output);
  return { element, show: () => (slider.value = output.value = String(get())) };
}

/** The elements with which the user changes `sheet`, and a way to mark the cells that would be no tiles.
 * @param {HTMLImageElement} picture @param {Sheet} sheet @param {() => void} changed */
export function slicer(picture, sheet, changed) {
  const extent = [picture.naturalWidth, picture.naturalHeight];
  const canvas = make("canvas", { id: "slicer" });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const summary = make("output", { id: "slicer-words" });
  // A large sheet is scrolled, since its cells could not be told apart if it were shrunk.
  const fitting = Math.floor(Math.min(ROOM[0] / extent[0], (1.5 * ROOM[1]) / extent[1]));
  const zoom = Math.max(1, Math.min(MOST_ZOOM, Math.floor(LONGEST / Math.max(...extent)), Math.max(fitting, Math.round(CELL_PIXELS / sheet.tile[0]))));
  /** @type {number[][]} */
  let props = [];
  /** The cell at which a drag began, and the box from there. @type {{ start: number[], box: number[] } | undefined} */
  let dragged;
  const pitch = () => sheet.tile.map((length) => length + sheet.spacing);
  const counts = () => extent.map((length, k) => Math.max(0, Math.floor((length - sheet.margin + sheet.spacing) / pitch()[k])));
  /** @param {number[]} box @returns {[number, number, number, number]} */
  const pixelsOf = ([column, line, columns = 1, lines = 1]) => {
    const [across, down] = pitch();
    return [zoom * (sheet.margin + column * across), zoom * (sheet.margin + line * down), zoom * (columns * across - sheet.spacing), zoom * (lines * down - sheet.spacing)];
  };
  /** @type {(box: number[], strokeStyle: string, lineWidth: number) => void} */
  const outline = (box, strokeStyle, lineWidth) => {
    const [x, y, width, height] = pixelsOf(box);
    Object.assign(context, { strokeStyle, lineWidth }).strokeRect(x + lineWidth / 2, y + lineWidth / 2, width - lineWidth, height - lineWidth);
  };

  function draw() {
    const [columns, lines] = counts();
    Object.assign(canvas, { width: zoom * extent[0], height: zoom * extent[1] });
    Object.assign(context, { imageSmoothingEnabled: false }).drawImage(picture, 0, 0, canvas.width, canvas.height);
    const cells = Array.from({ length: columns * lines > MOST_CELLS ? 0 : columns * lines }, (_, cell) => [cell % columns, Math.floor(cell / columns)]);
    cells.filter((cell) => !sheet.joined.some((box) => overlap(box, cell))).forEach((cell) => outline(cell, "#ff3df0b0", 1));
    props.forEach((cell) => Object.assign(context, { fillStyle: "#14161b90" }).fillRect(...pixelsOf(cell)));
    sheet.skipped.forEach((cell) => Object.assign(context, { fillStyle: "#14161bd0" }).fillRect(...pixelsOf(cell)));
    [...sheet.joined, ...(dragged ? [dragged.box] : [])].forEach((box) => outline(box, "#f0b24b", 3));
    const spare = extent.map((length, k) => length - sheet.margin + sheet.spacing - counts()[k] * pitch()[k]);
    const isEven = spare.every((pixels) => pixels <= Math.max(sheet.margin, sheet.spacing));
    summary.value = `${columns} by ${lines} cells${isEven ? "" : `, with ${spare[0]} pixels left over at the right and ${spare[1]} at the bottom`}`;
    controls.forEach(({ show }) => show());
  }

  /** On another grid, the cells that were marked would be others. @param {Partial<Sheet>} changes */
  const regrid = (changes) => {
    Object.assign(sheet, changes, { joined: [], skipped: [] });
    props = [];
    draw();
    changed();
  };
  const longest = (/** @type {number} */ k) => Math.max(sheet.tile[k], Math.min(256, extent[k]));
  const controls = [
    // A tile that is square stays so, until its height is changed.
    stepper("sheet-width", "Width", [1, longest(0)], () => sheet.tile[0], (width) => regrid({ tile: [width, sheet.tile[0] === sheet.tile[1] ? width : sheet.tile[1]] })),
    stepper("sheet-height", "Height", [1, longest(1)], () => sheet.tile[1], (height) => regrid({ tile: [sheet.tile[0], height] })),
    stepper("sheet-margin", "Margin", [0, 32], () => sheet.margin, (margin) => regrid({ margin })),
    stepper("sheet-spacing", "Spacing", [0, 32], () => sheet.spacing, (spacing) => regrid({ spacing })),
  ];

  /** @param {PointerEvent} event */
  const drag = ({ offsetX, offsetY }) => {
    const cell = [offsetX, offsetY].map((at, k) => Math.max(0, Math.min(counts()[k] - 1, Math.floor((at / zoom - sheet.margin) / pitch()[k]))));
    const start = dragged?.start ?? cell;
    dragged = { start, box: [...cell.map((at, k) => Math.min(at, start[k])), ...cell.map((at, k) => Math.abs(at - start[k]) + 1)] };
    draw();
  };
  canvas.onpointerdown = (event) => (canvas.setPointerCapture(event.pointerId), drag(event));
  canvas.onpointermove = (event) => dragged && drag(event);
  canvas.onpointerup = () => {
    if (!dragged) return;
    const { box } = dragged;
    const wasMarked = [...sheet.joined, ...sheet.skipped].some((other) => overlap(box, other));
    sheet.joined = sheet.joined.filter((other) => !overlap(box, other));
    sheet.skipped = sheet.skipped.filter((other) => !overlap(box, other));
    if (box[2] * box[3] > 1) sheet.joined.push(box);
    else if (!wasMarked) sheet.skipped.push(box.slice(0, 2));
    dragged = undefined;
    draw();
    changed();
  };
  draw();
  const elements = [
    make("div", { className: "steppers" }, ...controls.map(({ element }) => element)),
    make("div", { id: "sheet" }, canvas),
    row(summary, hint("Drag over cells to join them into one tile. Click one to leave it out, or to undo either.")),
  ];
  const dim = (/** @type {number[][]} */ cells) => {
    props = cells;
    draw();
  };
  return { elements, dim };
}
