// Why there is no solution, with a button for each change that was found to give one.

import { pointingAt } from "./constraints.js";
import { button, byId, hint, make, refill, row } from "./dom.js";
import { edit } from "./document.js";
import { listOf, set, state, watch } from "./state.js";
import { culpritWords } from "./words.js";

/** From a key such as `constraints[2]` or `learn.periodic` to a path. @param {string} key */
function pathOf(key) {
  return key.split(/[.[\]]+/).filter(Boolean).map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

/** A suggestion's words, and the edit that follows it. @param {import("./state.js").Table} suggestion */
function advice({ drop, size, kernel, edges, "learn.periodic": axes }) {
  const flat = (/** @type {number[]} */ lengths) => (lengths[2] === 1 ? lengths.slice(0, 2) : lengths);
  if (drop) return { words: `Remove: ${culpritWords(drop)}`, change: set(pathOf(drop), null) };
  if (size) return { words: `Make the map ${flat(size).join(" by ")}`, change: set(["size"], flat(size)) };
  if (kernel) return { words: `Learn with a window of ${flat(kernel).join(" by ")}`, change: set(["learn", "kernel"], flat(kernel)) };
  if (edges) return { words: "Let tiles hang over the edge", change: set(["edges"], edges) };
  return { words: "Let the samples wrap round", change: set(["learn", "periodic"], axes) };
}

/** A rule that a tile set brings is in no text, and so cannot be removed. @param {import("./state.js").Table} suggestion */
const canFollow = ({ drop }) => !drop || pathOf(drop).reduce((part, step) => part?.[step], state.spec) !== undefined;

function show() {
  const { frame, explanation, facts } = state;
  const reason = explanation ? explanation.findings : frame?.reason;
  const hasCause = frame?.status === "unsatisfiable" || (frame?.status === "unknown" && !!reason);
  // While a sample is drawn, the canvas must not move under the brush.
  byId("why").hidden = !hasCause || state.sample !== null || state.isMakingRoom;
  const culprits = (explanation?.cause.conflict ?? []).map((key) => make("li", pointingAt(key), culpritWords(key)));
  const suggestions = (explanation?.cause.suggestions ?? []).filter(canFollow).map((own, index) => {
    const { words, change } = advice(own);
    const follow = () => state.explanation === explanation && !state.isSolving && edit(() => [change]);
    return Object.assign(button(`suggestion-${index}`, words, follow), pointingAt(own.drop));
  });
  const clash = ["", "This cannot be met:"][culprits.length] ?? "These cannot all be met:";
  refill(byId("why"),
    make("p", {}, make("strong", {}, frame?.status === "unknown" ? "None was found: " : "No solution: "), reason && `${reason}. `, clash),
    culprits.length > 0 && make("ul", {}, ...culprits),
    explanation && listOf(state.spec.learn?.samples).some(({ file }) => !file) && hint("The map may have only what the samples show. Under Samples, draw more, or remove one."),
    !explanation && !facts.isAssembly && hint("Finding out why, and what would work…"),
    suggestions.length > 0 && row(...suggestions));
}

export function setUpWhy() {
  watch(["frame", "explanation", "sample", "isMakingRoom"], show);
}
