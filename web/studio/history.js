// The document, which is the problem's text with the map, its seed, its options and its locks; and its history.

import { notify } from "./dom.js";
import { state, update } from "./state.js";

/**
 * @typedef {Pick<typeof state, "seed" | "options" | "locked" | "map">} View
 * @typedef {View & Pick<typeof state, "text" | "spec">} Snapshot
 */

/** @type {Snapshot[]} */
const past = [];
/** @type {Snapshot[]} */
const future = [];
/** Each change waits for the one before, so that it is made to the document that that one leaves. */
let queue = Promise.resolve(true);

export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** All of the document but its text. @returns {View} */
export function currentView() {
  const { seed, options, locked, map } = state;
  return { seed, options, locked, map };
}

export const viewKey = ({ seed, options, locked, map } = currentView()) => JSON.stringify({ seed, options, locked, map });
export const isUnsaved = () => state.text !== state.base || viewKey() !== state.savedView;
const snapshot = () => ({ ...currentView(), text: state.text, spec: state.spec });

/** Gives whether the work succeeded. If it fails, the user is told. @param {() => unknown} work */
export function inTurn(work) {
  queue = queue.then(work).then(() => true, (error) => (notify(error.message), false));
  return queue;
}

/** One step of the history. With `joinsLast`, undo takes it back together with the one before.
 * @param {Partial<typeof state>} changes */
export function change(changes, joinsLast = false) {
  if (!joinsLast) past.push(snapshot());
  future.length = 0;
  update(changes);
}

/** The document that undo would bring back. */
export const lastStep = () => past.at(-1);

/** The latest earlier step that `isWanted`. @param {(snapshot: Snapshot) => boolean} isWanted */
export const findInPast = (isWanted) => past.findLast(isWanted);

/** @param {Snapshot[]} from @param {Snapshot[]} to */
function travel(from, to) {
  return inTurn(() => {
    const step = from.pop();
    if (!step) return;
    to.push(snapshot());
    update({ ...step, request: { mode: "restore" } });
  });
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
