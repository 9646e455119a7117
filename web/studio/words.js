// Constraints and rules in plain words.

import { listOf, state } from "./state.js";

/** @typedef {import("./state.js").Table} Table */

const MOST_NAMED = 3;
/** @type {Record<string, string>} */
const AXES = { x: "from west to east", y: "from north to south", z: "from bottom to top" };

/** What the form calls each key. @type {Record<string, string>} */
export const KEY_WORDS = {
  tiles: "Tiles", tile: "Tile", others: "Away from", region: "Where", min: "At least", max: "At most", min_share: "Least share, 0 to 1",
  max_share: "Most share, 0 to 1", from: "From", to: "To", at: "At", axis: "Along", orientation: "Orientation", distance: "Least distance",
  factor: "Times as often", exits: "Exits", through: "Joined by sockets", moves: "Moves", jump_height: "Jump height", jump_length: "Jump length",
  length: "Longest line", text: "Drawing", socket: "Socket", directions: "Sides", min_cells: "Least cells in each", max_cells: "Most cells in each",
  min_steps: "Fewest steps", every: "Also to each of", ladders: "Ladders", ropes: "Ropes",
};

/** A Tiled tile's tags for its id and its properties are no words. @param {string} tag */
export const isWord = (tag) => !/[:=]/.test(tag);

/** A Tiled tile's name is a number, so its class is given too. @param {string} name */
function nameWords(name) {
  const tag = /^\d/.test(name) && state.facts.tiles.find((tile) => tile.name === name)?.tags.findLast((own, _, all) => isWord(own) && !all.includes(`${own}=true`));
  return name === "*" ? "any tile" : tag ? `${tag} ${name}` : name;
}

/** @param {string | string[] | undefined} tiles */
function tileWords(tiles = "*") {
  const names = listOf(tiles).map(nameWords);
  const terrain = state.facts.terrains.find((own) => Array.isArray(tiles) && String(own.tiles) === String(tiles));
  if (terrain) return terrain.name;
  return names.length > MOST_NAMED ? `${names.slice(0, MOST_NAMED).join(", ")} or ${names.length - MOST_NAMED} more` : names.join(" or ");
}

/** A cell, a box or a list of cells. @param {any} place @returns {string} */
export function placeWords(place) {
  const listed = place?.cells ?? place?.nodes;
  if (listed) return listOf(listed).length === 1 ? placeWords(listOf(listed)[0]) : `${listed.length} cells`;
  if (place?.from === undefined) return Array.isArray(place) ? `(${place.join(", ")})` : String(place);
  const to = place.to ?? place.from;
  return String(to) === String(place.from) ? placeWords(to) : (sideWords(place.from, to) ?? `${placeWords(place.from)} to ${placeWords(to)}`);
}

/** For a box that is one whole side of the grid. @param {number[]} from @param {number[]} to */
function sideWords(from, to) {
  const spans = state.facts.size.map((length, k) => [from, to].map((point) => ((point[k] ?? 0) + length) % length));
  const narrow = spans.flatMap(([first, last], k) => (first === 0 && last === state.facts.size[k] - 1 ? [] : [k]));
  const [first, last] = spans[narrow[0]] ?? [];
  if (narrow.length !== 1 || first !== last || ![0, state.facts.size[narrow[0]] - 1].includes(first)) return undefined;
  return ["the west edge", "the east edge", "the north edge", "the south edge", "the ground floor", "the top layer"][2 * narrow[0] + Number(first > 0)];
}

/** @param {number | string} [low] @param {number | string} [high] */
function range(low, high) {
  if (low === undefined) return high === undefined ? "" : `at most ${high}`;
  return high === undefined ? `at least ${low}` : low === high ? `exactly ${low}` : `${low} to ${high}`;
}

/** @param {Table} constraint */
function patchesWords({ tiles, min, max, min_cells: least, max_cells: most }) {
  const sizes = range(least, most);
  return `${range(min, max) || "any number of"} patches of ${tileWords(tiles)}${sizes && `, each of ${sizes} cells`}`;
}

/** Of a `path` or a `reach`. @param {Table} constraint */
function endsWords({ from, to, every, min_steps: steps }) {
  const goals = [to !== undefined && placeWords(to) + (steps ? ` in no fewer than ${steps} steps` : ""), every && `every ${tileWords(every)}`];
  return `from ${placeWords(from)} to ${goals.filter(Boolean).join(", and to ")}`;
}

/** @param {Table} constraint */
function countWords({ tiles, min, max, min_share: least, max_share: most }) {
  const shares = [least, most].map((share) => (share === undefined ? undefined : `${Number((100 * share).toFixed(1))}%`));
  return `${[range(min, max), range(shares[0], shares[1])].filter(Boolean).join(" and ") || "any number"} of ${tileWords(tiles)}`;
}

/** For each type: what the form calls it, and what one of it says but for its region. @type {Record<string, [string, (own: Table) => string]>} */
export const TYPE_WORDS = {
  count: ["How many", countWords],
  only: ["Only these tiles", ({ tiles }) => `only ${tileWords(tiles)}`],
  never: ["None of these tiles", ({ tiles }) => `no ${tileWords(tiles)}`],
  weight: ["More or less often", ({ tiles, factor }) => `${tileWords(tiles)} ${Number(Number(factor).toPrecision(3))} times as often`],
  separation: ["Keep apart", ({ tiles, others, distance }) => `${tileWords(tiles)} at least ${distance} cells from ${others ? tileWords(others) : "each other"}`],
  connected: ["All in one piece", ({ tiles }) => `all ${tileWords(tiles)} in one piece`],
  patches: ["Patches of a size", patchesWords],
  path: ["A path between two cells", (own) => `a path of ${tileWords(own.tiles)} ${endsWords(own)}`],
  reach: ["A way for the player", (own) => `a way through ${tileWords(own.tiles)} ${endsWords(own)}`],
  loop: ["One closed loop", ({ tiles }) => `one closed loop of ${tileWords(tiles)}`],
  acyclic: ["No rings", ({ tiles }) => `no ring of ${tileWords(tiles)}`],
  place: ["One tile at a place", ({ tile, at }) => `${tile} at ${placeWords(at)}`],
  mirror: ["Its own mirror image", ({ axis }) => `the map is mirrored ${AXES[axis]}`],
  "max-run": ["No long lines", ({ tiles, axis, length }) => `at most ${length} ${tileWords(tiles)} in a line ${AXES[axis]}`],
  "never-pattern": ["Never this arrangement", ({ text }) => `never the arrangement ${listOf(text).join("\n").trim().replaceAll("\n", " / ")}`],
  edge: ["What lies beyond the edge", ({ socket, directions }) => `${socket ? `${socket} lies beyond` : "nothing is cut off by"} the edge${directions ? ` (${listOf(directions).join(", ")})` : ""}`],
  "all-tiles": ["Use every tile", ({ tiles }) => (tiles && tiles !== "*" ? `each of ${listOf(tiles).join(", ")} is used` : "every tile is used")],
  "all-patterns": ["Use all that the samples show", () => "every pattern of the samples is used"],
};

const capital = (/** @type {string} */ words) => words.replace(/^(at|only|no|all|a|one|the|never|nothing|each|every|exactly|any) /, (word) => word[0].toUpperCase() + word.slice(1));

/** @param {Table} constraint */
export function constraintWords(constraint) {
  const { type, tiles, region } = constraint;
  const where = region ? ` ${listOf(region.cells).length === 1 ? "at" : "on"} ${placeWords(region)}` : "";
  if (type === "only" && region?.cells) return `${tileWords(tiles)} ${Array.isArray(tiles) ? "painted" : "pinned"}${where}`;
  return capital((TYPE_WORDS[type]?.[1](constraint) ?? String(type)) + where);
}

/** @param {string} list  `allow` or `forbid`. @param {Table} rule */
export function ruleWords(list, { a, b, directions, labels }) {
  const where = directions || labels ? `lie ${listOf(directions ?? labels).join(" or ")} of` : "touch";
  return `${tileWords(b)} ${list === "allow" ? "may" : "may not"} ${where} ${tileWords(a)}`;
}

/** For a key such as `constraints[2]`, by which a cause names what it blames. @param {string} key */
export function culpritWords(key) {
  const [, list, index] = /^(constraints|forbid|allow)\[(\d+)\]$/.exec(key) ?? [];
  const entry = state.spec[list]?.[Number(index)];
  if (entry) return list === "constraints" ? constraintWords(entry) : ruleWords(list, entry);
  if (key === "start") return "The painted cells stay";
  return list || key === "allow" ? "The rules for which tiles may touch" : key;
}
