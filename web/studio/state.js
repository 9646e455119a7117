// All that the page knows, and who is told when some of it changes.

/**
 * @typedef {import("../renderer/scene.js").Scene} Scene
 * @typedef {Record<string, any>} Table  Part of the problem's text, by its keys.
 * @typedef {{ op: "set" | "push", path: (string | number)[], value: unknown }} Edit  Setting null removes.
 * @typedef {object} Tile
 * @property {string} name
 * @property {string} color
 * @property {string} symbol
 * @property {{ symbol: string, color: number[] }[]} marks  What stands for it in a drawing.
 * @property {number} weight
 * @property {string[]} tags
 * @property {boolean} isAir
 * @property {boolean} hasArt
 * @typedef {{ name: string, tiles: string[] }} Terrain
 * @typedef {{ isAssembly: boolean, size: number[], tiles: Tile[], terrains: Terrain[], directions: string[], warnings: string[] }} Facts
 * @typedef {object} Frame  A run as it stands.
 * @property {"running" | "solved" | "unsatisfiable" | "unknown"} status
 * @property {number} progress
 * @property {Scene | null} scene
 * @property {string | null} [reason]
 * @property {number[]} [options]  For each cell, while it is watched.
 * @property {number[]} [marks]  For each cell: 0 undecided, 1 forced, 2 chosen, 3 taken back.
 * @property {number} [steps]
 * @property {number} [rollbacks]
 * @property {number} [seconds]
 * @property {string | null} [component]
 * @property {number} [map]  The id by which the server knows its solution.
 * @property {string | null} [notice]  What it had to change that was meant to stay.
 * @typedef {{ mode: "restore" | "keep" | "reroll" | "watch", freed?: number[][], back_to?: number | null, isRemade?: boolean }} Request  How to solve: see `SolveCall` in src/studio/run.rs.
 * @typedef {{ key: string, kind: "switch" | "word" | "list" | "text", words: string[], placeholder: string, heading: string | null, help: string }} OptionField
 * @typedef {{ reason: string, conflict: string[], lines: (number | null)[], region: number[][], suggestions: Table[] }} Cause
 */

export const state = {
  /** The number by which the server tells this page from others. */
  page: Math.floor(Math.random() * 2 ** 48),
  /** The name of the problem, if it is another than the studio was started with. */
  problem: new URLSearchParams(location.search).get("problem"),
  /** The file's name and path, the text in the page, and the text that it last saw on the disk. */
  name: "",
  path: "",
  text: "",
  base: /** @type {string | null} */ (null),
  /** Why saving waits for the user's choice. */
  conflict: /** @type {string | null} */ (null),
  /** `viewKey` as it was when the page last matched the disk. */
  savedView: "",
  isStopped: false,
  /** Each new one begins a solve. */
  request: /** @type {Request} */ ({ mode: "restore" }),
  /** What the last text that could be read holds, and what the last that could be compiled comes to. */
  spec: /** @type {Table} */ ({}),
  facts: /** @type {Facts} */ ({ isAssembly: false, size: [0, 0, 0], tiles: [], terrains: [], directions: [], warnings: [] }),
  fault: /** @type {{ message: string, file: string | null, line: number | null, key: string | null } | null} */ (null),
  frame: /** @type {Frame | null} */ (null),
  isSolving: false,
  /** Whether terrain may yet give way to a stroke, so that having no solution is not final. */
  isMakingRoom: false,
  isPlaying: false,
  explanation: /** @type {{ cause: Cause, findings: string, scene: Scene } | null} */ (null),
  /** The tiles that are in no solution, and a picture of each tile. */
  unused: /** @type {string[]} */ ([]),
  previews: /** @type {Record<string, string>} */ ({}),
  /** The kinds of constraint. */
  types: /** @type {{ name: string, keys: string[] }[]} */ ([]),
  /** The options that a solve can have, and those that are given. */
  optionFields: /** @type {OptionField[]} */ ([]),
  options: /** @type {Record<string, boolean | string | string[]>} */ ({}),
  seed: 1,
  /** The points of the locked cells, and the id of the last solution. */
  locked: /** @type {number[][]} */ ([]),
  map: /** @type {number | null} */ (null),
  tab: "Tiles",
  tool: "Look",
  tile: "",
  terrain: "",
  /** The number of the constraint that the pointer is on, in a list. */
  pointedConstraint: /** @type {number | null} */ (null),
  /** While a sample is on the canvas: its number, and what the brush paints. That is a symbol, or the chosen tile in an orientation, or with none, nothing. */
  sample: /** @type {number | null} */ (null),
  symbol: "?",
  orientation: /** @type {number | null} */ (0),
  /** That sample with its tiles' art, and the cells at which sockets that do not fit meet. */
  sampleArt: /** @type {{ scene: Scene, misfits: number[] } | null} */ (null),
  /** While a form waits for a box to be dragged: what to tell the user, and who gets the corners. */
  picking: /** @type {{ prompt: string, take: (from: number[], to: number[]) => void } | null} */ (null),
};

/** @type {{ keys: string[], listener: () => unknown }[]} */
const listeners = [];

/** Calls `listener` after each change of one of `keys`. @param {(keyof typeof state)[]} keys @param {() => unknown} listener */
export function watch(keys, listener) {
  listeners.push({ keys, listener });
}

/** @param {Partial<typeof state>} changes */
export function update(changes) {
  const changed = Object.entries(changes).filter(([key, value]) => state[/** @type {keyof typeof state} */ (key)] !== value);
  Object.assign(state, changes);
  for (const { keys, listener } of listeners) if (changed.some(([key]) => keys.includes(key))) listener();
}

/** A key that holds one thing or a list, as a list. @template T @param {T | T[] | undefined} value @returns {T[]} */
export function listOf(value) {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** @param {(string | number)[]} path @param {unknown} value @returns {Edit} */
export const set = (path, value) => ({ op: "set", path, value });
/** @param {(string | number)[]} path @param {unknown} value @returns {Edit} */
export const push = (path, value) => ({ op: "push", path, value });
