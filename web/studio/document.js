// Edits of the problem's text. The server makes them, so that they keep the user's order and comments.

import { ask } from "./api.js";
import { change, inTurn, lastStep } from "./history.js";
import { state, update } from "./state.js";

/** @typedef {{ text: string, spec?: import("./state.js").Table }} Edited */

/** The last text that the server gave, and its keys. @type {Edited | undefined} */
let latest;

/** With `joinsLast`, it is one change with the one before, and so starts from the same map: a half-typed size crops nothing.
 * @param {string} text */
export function setText(text, joinsLast = false) {
  const { map, locked } = (joinsLast && lastStep()) || state;
  if (text !== state.text) change({ text, map, locked, request: { mode: "keep" } }, joinsLast);
}

/** @param {Edited} reply */
function take(reply, joinsLast = false) {
  latest = reply;
  setText(reply.text, joinsLast);
  if (reply.spec) update({ spec: reply.spec });
}

/** Has the server rewrite the text, by one of its requests that do. Gives whether it did. @param {string} name @param {object} fields */
export function rewrite(name, fields, joinsLast = false) {
  return inTurn(async () => take(await ask(name, { text: state.text, ...fields }), joinsLast));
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
 * Makes the edits that `plan` gives, once the changes before them are made. With `needsTiles`, tiles that are only
 * learned are first written into the text.
 * @param {() => import("./state.js").Edit[]} plan
 */
export function edit(plan, needsTiles = false) {
  return inTurn(async () => {
    const before = state.text;
    if (needsTiles) await fetchKeys();
    if (needsTiles && !state.spec.tiles?.length && state.spec.learn) take(await ask("list-tiles", { text: state.text }));
    take(await edited(plan), state.text !== before);
  });
}
