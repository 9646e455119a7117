// The problem's text: its edits, their history, and its file.

import { ask } from "./api.js";
import { notify } from "./dom.js";
import { state, update } from "./state.js";

const POLL_MILLISECONDS = 800;
/** @type {string[]} */
const past = [];
/** @type {string[]} */
const future = [];
/** Each change waits for the one before, so that it is made to the text that that one leaves. */
let queue = Promise.resolve();
/** When each file that the problem names was last changed. @type {Record<string, string | null>} */
let stamps = {};

/** The text that the server last gave with its keys. */
let specOf = "";

export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** @param {() => unknown} work */
function inTurn(work) {
  queue = queue.then(work).then(() => {}, (error) => notify(error.message));
  return queue;
}

/** With `joinsLast`, undo takes this change back together with the one before. @param {string} text */
export function setText(text, joinsLast = false) {
  if (text === state.text) return;
  if (!joinsLast) past.push(state.text);
  future.length = 0;
  update({ text });
}

/** @param {{ text: string, spec?: import("./state.js").Table }} reply */
function take({ text, spec }, joinsLast = false) {
  specOf = text;
  if (spec) update({ spec });
  setText(text, joinsLast);
}

/** Has the server rewrite the text, by one of its requests that do. @param {string} name @param {object} fields */
export function rewrite(name, fields, joinsLast = false) {
  return inTurn(async () => take(await ask(name, { text: state.text, ...fields }), joinsLast));
}

/**
 * Makes the edits that `plan` gives, once the changes before them are made. With `needsTiles`, tiles that are only
 * learned are first written into the text.
 * @param {() => import("./state.js").Edit[]} plan
 */
export function edit(plan, needsTiles = false) {
  return inTurn(async () => {
    const before = state.text;
    // Typing and undoing change the text alone, and its keys may not have come yet.
    if (specOf !== before) update({ spec: (await ask("edit", { text: before, edits: [] })).spec });
    if (needsTiles && !state.spec.tiles?.length && state.spec.learn) take(await ask("list-tiles", { text: state.text }));
    take(await ask("edit", { text: state.text, edits: plan() }), state.text !== before);
  });
}

/** @param {string[]} from @param {string[]} to */
function travel(from, to) {
  return inTurn(() => {
    const text = from.pop();
    if (text === undefined) return;
    to.push(state.text);
    specOf = "";
    update({ text });
  });
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

/** Unless it is forced, it never writes over what another program has saved. */
export function save(force = false) {
  return inTurn(async () => {
    const { saved, base } = await ask("save", { text: state.text, base: state.base, force });
    if (saved) setText(base, true);
    update(saved ? { base, hasConflict: false } : { hasConflict: true });
    if (saved) notify(`Saved ${state.path}`);
  });
}

/** Undo brings back the page's own text. */
export function takeDisk() {
  return inTurn(async () => {
    const { disk } = await ask("poll");
    if (disk !== null) setText(disk);
    update({ base: disk, hasConflict: false });
  });
}

/** Follows the file, and those that it names. @param {() => unknown} onNamedFileChanged */
export async function followDisk(onNamedFileChanged) {
  await inTurn(async () => {
    const now = await ask("poll");
    if (Object.entries(now.stamps).some(([file, stamp]) => file in stamps && stamps[file] !== stamp)) onNamedFileChanged();
    stamps = now.stamps;
    if (now.disk === state.base) return;
    const isClean = state.text === state.base || state.text === now.disk;
    if (now.disk !== null && isClean) setText(now.disk);
    update(now.disk === null || isClean ? { base: now.disk, hasConflict: false } : { hasConflict: true });
  });
  setTimeout(() => followDisk(onNamedFileChanged), POLL_MILLISECONDS);
}
