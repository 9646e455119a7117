// Why there is no solution, with a button for each change that was found to give one.

import { button, byId, hint, make, refill, row } from "./dom.js";
import { edit } from "./document.js";
import { set, state, watch } from "./state.js";

/** From a key such as `constraints[2]` or `learn.periodic` to a path. @param {string} key */
function pathOf(key) {
  return key.split(/[.[\]]+/).filter(Boolean).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

/** @param {import("./state.js").Table} suggestion */
function editFor(suggestion) {
  const [key, value] = Object.entries(suggestion).find(([own]) => own !== "text") ?? ["", null];
  if (key === "drop") return set(pathOf(value), null);
  const isFlat = ["size", "kernel"].includes(key) && value[2] === 1;
  return set(pathOf(key === "kernel" ? "learn.kernel" : key), isFlat ? value.slice(0, 2) : value);
}

function show() {
  const { frame, explanation, facts } = state;
  const reason = explanation?.cause.reason ?? frame?.reason;
  byId("why").hidden = frame?.status !== "unsatisfiable" && !(frame?.status === "unknown" && reason);
  const suggestions = (explanation?.cause.suggestions ?? []).map((own, index) =>
    button(`suggestion-${index}`, `Try ${own.text}`, () => state.explanation === explanation && !state.isSolving && edit(() => [editFor(own)])));
  refill(byId("why"),
    make("p", {}, make("strong", {}, frame?.status === "unknown" ? "None was found: " : "No solution: "), reason && `${reason}.`),
    !explanation && !facts.isAssembly && hint("Finding out why, and what would work…"),
    suggestions.length > 0 && row(...suggestions));
}

export function setUpWhy() {
  watch(["frame", "explanation"], show);
}
