// Edits of the problem's text. The server makes them, so that they keep the user's order and comments.

import { ask } from "./api.js";
import { change, inTurn, lastStep } from "./history.js";
import { state, update } from "./state.js";

/**
 * @typedef {{ text: string, spec?: import("./state.js").Table }} Edited
 * @typedef {object} Manner
 * @property {boolean} [joinsLast]  It is one change with the one before, and so starts from the same map: a half-typed size crops nothing.
 * @property {boolean} [remakes]  The map is made anew. A new tile or weight would otherwise not show, since the old map still fits.
 * @property {boolean} [needsTiles]  Tiles that are only learned are first written into the text.
 */

/** The last text that the server gave, and its keys. @type {Edited | undefined} */
let latest;

/** @param {string} text @param {Manner} manner */
export function setText(text, { joinsLast = false, remakes = false } = {}) {
  const { map, locked } = (joinsLast && lastStep()) || state;
  if (text !== state.text) change({ text, map, locked, request: remakes ? { mode: "reroll", isRemade: true } : { mode: "keep" } }, joinsLast);
}

/** @param {Edited} reply @param {Manner} [manner] */
function take(reply, manner) {
  latest = reply;
  setText(reply.text, manner);
  if (reply.spec) update({ spec: reply.spec });
}

/** Has the server rewrite the text, by one of its requests that do. Gives whether it did. @param {string} name @param {object} fields @param {Manner} [manner] */
export function rewrite(name, fields, manner) {
  return inTurn(async () => take(await ask(name, { text: state.text, ...fields }), manner));
}

/** Typing and undoing change the text alone, and its keys may not have come yet. */
async function fetchKeys() {
  if (latest?.text !== state.text) latest = await ask("edit", { text: state.text, edits: [] });
  if (latest?.spec) update({ spec: latest.spec });
}

/** What the edits that `plan` gives would make of the text. Call it in turn. @param {() => import("./state.js").Edit[]} plan @returns {Promise<Edited>} */
export async function edited(plan) {
  await fetchKeys();
  return ask("edit", { text: state.text, edits: plan() });
}

/**
 * Makes the edits that `plan` gives, once the changes before them are made. Gives whether it did.
 * @param {() => import("./state.js").Edit[]} plan @param {Manner} manner
 */
export function edit(plan, { needsTiles = false, joinsLast = false, remakes = false } = {}) {
  return inTurn(async () => {
    const before = state.text;
    if (needsTiles) await fetchKeys();
    if (needsTiles && !state.spec.tiles?.length && state.spec.learn) take(await ask("list-tiles", { text: state.text }));
    take(await edited(plan), { joinsLast: joinsLast || state.text !== before, remakes });
  });
}
