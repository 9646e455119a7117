// The terrain brush. A stroke keeps its cells to one kind of plain ground, and the solver finds what lies round them.

import { pointOf } from "../renderer/scene.js";
import { erasing } from "./brush.js";
import { edit, setText } from "./document.js";
import { byId, hint, refill } from "./dom.js";
import { cellsBetween, regionOf } from "./regions.js";
import { outcome } from "./run.js";
import { push, state, update, watch } from "./state.js";
import { tileButton } from "./tiles.js";

/** Terrain that was painted earlier gives way to a stroke or a pin by up to so many cells, to make room for the shore. */
const WIDEST_SHORE = 4;

const chosen = () => state.facts.terrains.find(({ name }) => name === state.terrain) ?? state.facts.terrains[0];

/** `cells`, and those within `margin` of them. @param {Set<number>} cells @param {number} margin */
function widened(cells, margin) {
  const { size } = state.facts;
  const near = (/** @type {number[]} */ point) => cellsBetween(size, point.map((at) => at - margin), point.map((at) => at + margin));
  return new Set([...cells].flatMap((cell) => near(pointOf(size, cell))));
}

/** The edits that take the strokes of other terrains away from round `cells`; and with `replaces`, all marks from those themselves.
 * A terrain's stroke lists its tiles, where a pin names one.
 * @param {Set<number>} cells @param {string[]} tiles @param {number} margin */
function makingRoom(cells, tiles, margin, replaces = false) {
  const near = widened(cells, margin);
  return erasing("constraints", (cell, { type, tiles: own }) =>
    (replaces && cells.has(cell) && ["only", "never"].includes(type)) || (near.has(cell) && type === "only" && Array.isArray(own) && String(own) !== String(tiles)));
}

/** @param {Set<number>} cells */
export async function paintTerrain(cells) {
  const { tiles } = chosen();
  const stroke = push(["constraints"], { type: "only", tiles, region: regionOf(cells) });
  if (await edit(() => [...makingRoom(cells, tiles, 1, true), ...erasing("blocked", (cell) => cells.has(cell)), stroke])) widenShore(cells, tiles);
}

/** Makes ever more room round a new stroke while there is no solution, unless the user has gone on. If no room helps, the terrain
 * is put back, since it was not at fault. @param {Set<number>} cells @param {string[]} tiles  The stroke's own terrain, if it has one. */
export async function widenShore(cells, tiles) {
  if (makingRoom(cells, tiles, WIDEST_SHORE).length === 0) return;
  const first = state.text;
  update({ isMakingRoom: true });
  for (let margin = 1; margin <= WIDEST_SHORE + 1; margin++) {
    const { text } = state;
    if ((await outcome()) !== "unsatisfiable" || state.text !== text) break;
    if (margin > WIDEST_SHORE) setText(first, { joinsLast: true });
    else await edit(() => (state.text === text ? makingRoom(cells, tiles, margin) : []), { joinsLast: true });
  }
  update({ isMakingRoom: false });
}

function showPalette() {
  byId("palette").hidden = state.tool !== "Terrain";
  if (byId("palette").hidden) return;
  const buttons = state.facts.terrains.map((terrain, index) =>
    tileButton(`terrain-${index}`, terrain.tiles[0], () => update({ terrain: terrain.name }), terrain === chosen(), terrain.name));
  refill(byId("palette"), ...buttons, hint("Paint plain ground. What lies between is found for you."));
}

export function setUpTerrain() {
  watch(["facts"], () => state.tool === "Terrain" && !chosen() && update({ tool: "Look" }));
  watch(["tool", "terrain", "facts", "previews"], showPalette);
}
