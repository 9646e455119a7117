// What a stroke of each brush does. Pins, bans and blocks go into the text, as regions that list their cells.

import { pointOf } from "../renderer/scene.js";
import { edit, edited } from "./document.js";
import { change, findInPast, inTurn } from "./history.js";
import { cellNamed, regionOf } from "./regions.js";
import { listOf, push, set, state } from "./state.js";

/** Each tool's key, and what it is for. @type {Record<string, string[]>} */
export const TOOLS = {
  Look: ["v", "Drag to move or orbit"],
  Terrain: ["g", "Paint a kind of ground, and the shores are found"],
  Pin: ["p", "The chosen tile must cover these cells. In 3D it is built on the face that is clicked; with Alt, in its place"],
  Ban: ["b", "The chosen tile may not cover these cells"],
  Block: ["k", "No tile covers these cells"],
  Lock: ["l", "These cells stay as they are through a new seed, a run or a new size"],
  Erase: ["e", "Take away pins, bans, blocks and locks"],
};

/** The edits that take some cells out of the painted entries of a list.
 * @param {"constraints" | "blocked"} list @param {(cell: number, entry: import("./state.js").Table) => boolean} isErased */
export function erasing(list, isErased) {
  const edits = listOf(state.spec[list]).flatMap((entry, index) => {
    const painted = (list === "blocked" ? entry : entry.region)?.cells;
    const left = listOf(painted).filter((place) => !isErased(cellNamed(place), entry));
    if (!Array.isArray(painted) || left.length === painted.length) return [];
    return [left.length ? set([list, index, ...(list === "blocked" ? [] : ["region"]), "cells"], left) : set([list, index], null)];
  });
  // From the last, so that the numbers of the others stay.
  return edits.reverse();
}

/** @param {Set<number>} cells */
const locksOutside = (cells) => state.locked.filter((point) => !cells.has(cellNamed(point)));
/** @param {Iterable<number>} cells */
const pointsOf = (cells) => [...cells].map((cell) => pointOf(state.facts.size, cell));

/** Equal for two texts that say the same. Erasing may leave an empty list. @param {import("./state.js").Table} spec */
const meaning = (spec) => JSON.stringify(spec, (_, value) => (Array.isArray(value) && value.length === 0 ? undefined : value));

/** If the problem is then as it once was, so is the map. Otherwise the cells that lose a mark are made anew. @param {Set<number>} cells */
async function erase(cells) {
  const isErased = (/** @type {number} */ cell) => cells.has(cell);
  const { text, spec = state.spec } = await edited(() => [...erasing("constraints", isErased), ...erasing("blocked", isErased)]);
  const locked = locksOutside(cells);
  if (text === state.text) return locked.length < state.locked.length && change({ locked });
  const marks = [...listOf(state.spec.constraints).map(({ region }) => region), ...listOf(state.spec.blocked)];
  const freed = pointsOf(marks.flatMap((region) => listOf(region?.cells)).map(cellNamed).filter((cell) => cells.has(cell)));
  const wanted = meaning(spec);
  const earlier = findInPast((step) => step.seed === state.seed && meaning(step.spec) === wanted);
  change({ text, spec, locked, request: { mode: "keep", freed, back_to: earlier?.map } });
}

/** @param {Set<number>} cells */
function lock(cells) {
  const locked = [...locksOutside(cells), ...pointsOf(cells)];
  if (locked.length > state.locked.length) change({ locked });
}

/** @param {Set<number>} cells */
export function paint(cells) {
  const { tool, tile: tiles } = state;
  if (tool === "Lock") return inTurn(() => lock(cells));
  if (tool === "Erase") return inTurn(() => erase(cells));
  const region = regionOf(cells);
  // The latest stroke wins over the earlier ones that it contradicts.
  const isReplaced = (/** @type {import("./state.js").Table} */ { type, tiles: own }) =>
    tool === "Ban" ? own === tiles : type === "only" || (type === "never" && (tool !== "Pin" || own === tiles));
  /** @type {Record<string, import("./state.js").Edit[]>} */
  const added = {
    Pin: [push(["constraints"], { type: "only", tiles, region })],
    Ban: [push(["constraints"], { type: "never", tiles, region })],
    Block: [push(["blocked"], region)],
  };
  return edit(() => [
    ...erasing("constraints", (cell, entry) => cells.has(cell) && isReplaced(entry)),
    ...erasing("blocked", (cell) => cells.has(cell)),
    ...added[tool],
  ]);
}
