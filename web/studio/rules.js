// The panel of rules: which tiles may lie in one direction of the chosen tile.

import { ask } from "./api.js";
import { entry } from "./constraints.js";
import { button, heading, hint, make, row } from "./dom.js";
import { rewrite } from "./document.js";
import { listOf, state } from "./state.js";
import { tileButton, tileList } from "./tiles.js";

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
  const neighbours = table.neighbours.map((neighbour, index) => {
    const own = tileButton(`neighbour-${index}`, neighbour.name, () => invert([neighbour]), neighbour.isAllowed);
    own.classList.toggle("off", !neighbour.isAllowed);
    if (neighbour.isAllowed && !neighbour.canMeet) own.append(make("span", { className: "badge", title: "Their sockets or the samples keep them apart" }, "no fit"));
    return own;
  });
  const rules = ["forbid", "allow"].flatMap((list) => listOf(state.spec[list]).map((rule, index) => ({ list, rule, index })));
  const words = (/** @type {import("./state.js").Table} */ { a, b, directions: sides, labels }) =>
    `${listOf(b).join(", ")} ${sides || labels ? `${listOf(sides ?? labels).join(" or ")} of` : "beside"} ${listOf(a).join(", ")}`;
  return [
    tileList(),
    heading(direction ? `What may lie ${direction} of ${state.tile}` : `What may touch ${state.tile}`),
    row(...directions),
    make("div", { id: "neighbours", className: "tiles" }, ...neighbours),
    row(button("invert", "Invert", () => invert(table.neighbours))),
    hint("Click a neighbour to allow or forbid it. The reverse follows."),
    rules.length > 0 && heading("Rules"),
    ...rules.slice(0, MOST_LISTED).map(({ list, rule, index }) => entry(list, index, words(rule))),
  ];
}
