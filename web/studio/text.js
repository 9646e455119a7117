// The problem's text beside the canvas, with errors and the rules at fault marked at their lines.

import { byId, make, refill } from "./dom.js";
import { setText } from "./document.js";
import { lastStep } from "./history.js";
import { state, watch } from "./state.js";

/** Typing with no longer pause than this is undone as one. */
const PAUSE_MILLISECONDS = 800;
const LINE_PIXELS = 18;
const area = byId("text");
let lastTyped = -Infinity;
/** The step of the history that the last typing made. @type {unknown} */
let typedStep;

/** The lines at fault, from 1. */
function faultyLines() {
  const { fault, explanation } = state;
  return fault ? [fault.file === state.path ? fault.line : null] : (explanation?.cause.lines ?? []);
}

function showText() {
  if (area.value === state.text) return;
  const [before, { scrollTop }] = [area.value, area];
  area.value = state.text;
  area.scrollTop = scrollTop;
  lastTyped = -Infinity;
  const old = before.split("\n");
  if (before) reveal(1 + state.text.split("\n").findIndex((line, index) => line !== old[index]));
}

/** @param {number} line */
function reveal(line) {
  const top = (line - 1) * LINE_PIXELS;
  if (line > 0 && (top < area.scrollTop || top > area.scrollTop + area.clientHeight - 3 * LINE_PIXELS)) area.scrollTop = top - area.clientHeight / 2;
}

/** @param {number} line */
function goTo(line) {
  const start = state.text.split("\n", line - 1).reduce((sum, own) => sum + own.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start);
  reveal(line);
}

function showGutter() {
  const [gutter, count, faulty] = [byId("gutter"), state.text.split("\n").length, faultyLines()];
  while (gutter.children.length < count) gutter.append(make("div", {}, String(gutter.children.length + 1)));
  while (gutter.children.length > count) gutter.lastChild?.remove();
  gutter.querySelectorAll(".fault").forEach((line) => line.classList.remove("fault"));
  faulty.forEach((line) => line && gutter.children[line - 1]?.classList.add("fault"));
  if (faulty[0] && document.activeElement !== area) reveal(faulty[0]);
}

function showMessages() {
  const { fault, facts } = state;
  const place = [fault?.file !== state.path && fault?.file, fault?.line && `Line ${fault.line}`, fault?.key].filter(Boolean);
  refill(byId("messages"),
    fault && make("button", { id: "fault", onclick: () => goTo(faultyLines()[0] ?? 1) }, [...place, fault.message].join(": ")),
    ...(fault ? [] : facts.warnings.map((warning) => make("p", {}, warning))));
  if (fault) showSource(true);
}

/** @param {boolean} isShown */
export function showSource(isShown = !!byId("source").hidden) {
  byId("source").hidden = !isShown;
  byId("show-text").ariaPressed = String(isShown);
}

export function setUpText() {
  area.addEventListener("input", () => {
    setText(area.value, { joinsLast: performance.now() - lastTyped < PAUSE_MILLISECONDS && lastStep() === typedStep });
    lastTyped = performance.now();
    typedStep = lastStep();
  });
  area.addEventListener("scroll", () => (byId("gutter").scrollTop = area.scrollTop));
  // Someone who came with their art has no text of their own to read.
  showSource(state.problem === null);
  byId("show-text").onclick = () => showSource();
  watch(["text"], showText);
  watch(["text", "fault", "explanation"], showGutter);
  watch(["fault", "facts"], showMessages);
}
