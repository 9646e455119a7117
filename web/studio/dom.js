// Making elements. Text only ever goes in as text, so no name in a problem can become markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** Its type has the fields of an input, which most of ours are. @param {string} id */
export function byId(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} fields
 * @param {Child[]} children
 */
export function make(tag, fields = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, fields);
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/** Replaces what `parent` holds. The focus and the scrolling go to the new elements that have the same ids.
 * @param {HTMLElement} parent @param {Child[]} children */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.id : undefined;
  const scrolled = [...parent.querySelectorAll("div[id]")].map(({ id, scrollTop }) => ({ id, scrollTop }));
  parent.replaceChildren(...present(children));
  scrolled.forEach(({ id, scrollTop }) => byId(id)?.scrollTo(0, scrollTop));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

/** @param {string} id @param {string} label @param {() => unknown} onclick @param {boolean} [isPressed] */
export function button(id, label, onclick, isPressed) {
  return make("button", { id, type: "button", onclick, ariaPressed: isPressed === undefined ? null : String(isPressed) }, label);
}

/** A labelled input, which calls `commit` once its value is changed.
 * @param {string} id @param {string} label @param {Record<string, unknown>} fields @param {(input: HTMLInputElement) => unknown} commit */
export function field(id, label, fields, commit) {
  const input = make("input", { id, type: "text", ...fields, onchange: () => commit(input) });
  return make("label", {}, label, input);
}

/** @param {string} id @param {string} label @param {string[][]} choices  Each a value and its words.
 * @param {string} value @param {(value: string) => unknown} commit */
export function choice(id, label, choices, value, commit) {
  const options = choices.map(([own, words = own]) => make("option", { value: own, selected: own === value }, words));
  const select = make("select", { id, onchange: () => commit(select.value) }, ...options);
  return make("label", {}, label, select);
}

export const hint = (/** @type {string} */ words) => make("p", { className: "hint" }, words);
export const heading = (/** @type {string} */ words) => make("h2", {}, words);
export const row = (/** @type {Child[]} */ ...children) => make("div", { className: "row" }, ...children);

let noticeTimer = 0;

/** Shows a line over the canvas for a few seconds. @param {string} words */
export function notify(words) {
  Object.assign(byId("notice"), { textContent: words, hidden: false });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").hidden = true), 6000);
}
