// The options of a solve. The server lists them, from the table that the command line's flags come from.

import { button, choice, field, heading, hint, make, refill, row } from "./dom.js";
import { change } from "./history.js";
import { state } from "./state.js";

const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));

/** An option that is off or empty is left out. @param {string} key @param {boolean | string | string[]} value */
function give(key, value) {
  const options = { ...state.options, [key]: value };
  if (!value || String(value) === "") delete options[key];
  change({ options, request: { mode: "reroll" } });
}

/** @param {import("./state.js").OptionField} option */
function control({ key, kind, words, placeholder }) {
  const id = `option-${key}`;
  const label = key[0].toUpperCase() + key.slice(1).replaceAll("_", " ");
  const value = state.options[key] ?? "";
  if (kind === "switch") return field(id, label, { type: "checkbox", checked: !!value }, (input) => give(key, input.checked));
  if (kind === "word") return choice(id, label, [["", "(default)"], ...words.map((word) => [word])], String(value), (word) => give(key, word));
  const read = (/** @type {string} */ text) => (kind === "list" ? text.split(",").map((item) => item.trim()).filter(Boolean) : text.trim());
  return field(id, label, { value: String(value), placeholder }, (input) => give(key, read(input.value)));
}

export function editOptions() {
  const headings = [...new Set(state.optionFields.map((option) => option.heading))];
  const section = (/** @type {string | null} */ title) => {
    const controls = state.optionFields.filter((option) => option.heading === title).map((option) => Object.assign(control(option), { title: option.help }));
    return [heading(title ?? "Options"), make("div", { className: "fields" }, ...controls)];
  };
  const reset = () => {
    change({ options: {}, request: { mode: "reroll" } });
    show();
  };
  const show = () => refill(dialog,
    ...headings.flatMap(section),
    hint("These are the flags of `nutwfc solve`. They are saved with the map, and not in the problem."),
    row(Object.assign(button("options-done", "Done", () => dialog.close()), { className: "primary" }), button("options-reset", "Reset", reset)));
  show();
  dialog.showModal();
}
