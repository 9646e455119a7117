// What a stroke of each brush does. Pins, bans and blocks go into the text, as regions that list their cells.

import { edit } from "./document.js";
import { cellNamed, placeOf } from "./regions.js";
import { listOf, push, set, state, update } from "./state.js";

/** Each tool's key, and what it is for. @type {Record<string, string[]>} */
export const TOOLS = {
  Look: ["v", "Drag to move or orbit"],
  Pin: ["p", "The chosen tile must cover these cells"],
  Ban: ["b", "The chosen tile may not cover these cells"],
  Block: ["k", "No tile covers these cells"],
  Lock: ["l", "These cells stay as they are with a new seed"],
  Erase: ["e", "Take away pins, bans, blocks and locks"],
};

/** The edits that take `cells` out of the painted entries of a list.
 * @param {"constraints" | "blocked"} list @param {Set<number>} cells @param {(entry: import("./state.js").Table) => boolean} isMeant */
function erasing(list, cells, isMeant = () => true) {
  const edits = listOf(state.spec[list]).flatMap((entry, index) => {
    const painted = (list === "blocked" ? entry : entry.region)?.cells;
    const left = listOf(painted).filter((place) => !cells.has(cellNamed(place)));
    if (!Array.isArray(painted) || left.length === painted.length || !isMeant(entry)) return [];
    return [left.length ? set([list, index, ...(list === "blocked" ? [] : ["region"]), "cells"], left) : set([list, index], null)];
  });
  // From the last, so that the numbers of the others stay.
  return edits.reverse();
}

/** @param {Set<number>} cells */
export function paint(cells) {
  const { tool, tile: tiles } = state;
  const region = { cells: [...cells].sort((a, b) => a - b).map(placeOf) };
  if (tool === "Lock") return update({ locked: new Set([...state.locked, ...cells]) });
  if (tool === "Erase") update({ locked: new Set([...state.locked].filter((cell) => !cells.has(cell))) });
  // The latest stroke wins over the earlier ones that it contradicts.
  const isReplaced = (/** @type {import("./state.js").Table} */ { type, tiles: own }) =>
    tool === "Ban" ? own === tiles : type === "only" || (type === "never" && (tool !== "Pin" || own === tiles));
  /** @type {Record<string, import("./state.js").Edit[]>} */
  const added = {
    Pin: [push(["constraints"], { type: "only", tiles, region })],
    Ban: [push(["constraints"], { type: "never", tiles, region })],
    Block: [push(["blocked"], region)],
    Erase: [],
  };
  return edit(() => [...erasing("constraints", cells, isReplaced), ...erasing("blocked", cells), ...added[tool]]);
}
