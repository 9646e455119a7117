// The panel of rules: which tiles may lie in one direction of the chosen tile.

import { ask } from "./api.js";
import { entry } from "./constraints.js";
import { button, heading, hint, make, row } from "./dom.js";
import { rewrite } from "./document.js";
import { listOf, state } from "./state.js";
import { tileButton, tileList } from "./tiles.js";
import { ruleWords } from "./words.js";

/** @typedef {{ name: string, isAllowed: boolean, canMeet: boolean }} Neighbour */

/** More rules than this are read in the text. */
const MOST_LISTED = 40;
/** Empty for all directions at once. */
let direction = "";
let table = { key: "", neighbours: /** @type {Neighbour[]} */ ([]) };

/** In all directions at once, a neighbour counts as allowed if it is in any. @param {() => void} refresh */
async function fetchTable(refresh) {
  const key = JSON.stringify([state.tile, direction, state.text]);
  if (key === table.key || state.isSolving || state.fault) return;
  table.key = key;
  const asked = (direction ? [direction] : state.facts.directions).map((own) => ask("neighbours", { tile: state.tile, direction: own }));
  /** @type {Neighbour[][]} */
  const all = await Promise.all(asked).catch(() => []);
  if (table.key !== key) return;
  const merged = (all[0] ?? []).map(({ name }, k) => ({ name, isAllowed: all.some((own) => own[k].isAllowed), canMeet: all.some((own) => own[k].canMeet) }));
  table = { key, neighbours: merged };
  refresh();
}

/** @param {Neighbour[]} neighbours */
function invert(neighbours) {
  return rewrite("set-neighbours", { tile: state.tile, direction, changes: neighbours.map(({ name, isAllowed }) => [name, !isAllowed]) });
}

/** @param {() => void} refresh */
export function rulesPanel(refresh) {
  if (!state.facts.directions.includes(direction)) direction = "";
  fetchTable(refresh);
  const directions = ["", ...state.facts.directions].map((own) => button(`direction-${own}`, own || "all", () => ((direction = own), refresh()), own === direction));
  const buttons = table.neighbours.map((neighbour, index) => {
    const isPossible = neighbour.isAllowed && neighbour.canMeet;
    const own = tileButton(`neighbour-${index}`, neighbour.name, () => invert([neighbour]), isPossible);
    own.classList.toggle("off", !isPossible);
    return Object.assign(own, { disabled: neighbour.isAllowed && !neighbour.canMeet });
  });
  const apart = buttons.filter(({ disabled }) => disabled);
  const open = table.neighbours.filter(({ isAllowed, canMeet }) => canMeet || !isAllowed);
  const rules = ["forbid", "allow"].flatMap((list) => listOf(state.spec[list]).map((rule, index) => ({ list, rule, index })));
  return [
    tileList(),
    heading(direction ? `What may lie ${direction} of ${state.tile}` : `What may touch ${state.tile}`),
    row(...directions),
    make("div", { id: "neighbours", className: "tiles" }, ...buttons.filter(({ disabled }) => !disabled)),
    row(button("invert", "Invert", () => invert(open))),
    hint("Click a neighbour to allow or forbid it. The reverse follows."),
    apart.length > 0 && heading(state.spec.learn ? "Never beside it in the samples" : "Their sockets do not fit"),
    apart.length > 0 && make("div", { id: "apart", className: "tiles" }, ...apart),
    rules.length > 0 && heading("Rules"),
    ...rules.slice(0, MOST_LISTED).map(({ list, rule, index }) => entry(list, index, ruleWords(list, rule))),
  ];
}
