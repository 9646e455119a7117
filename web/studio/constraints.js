// The panel of constraints: those that there are, and a form for another.

import { cellOf } from "../renderer/scene.js";
import { button, byId, choice, field, heading, make, row } from "./dom.js";
import { edit } from "./document.js";
import { cellsBetween, placeOf } from "./regions.js";
import { listOf, push, set, state, update } from "./state.js";

const NUMBERS = ["min", "max", "min_share", "max_share", "distance", "factor", "length", "orientation", "jump_height", "jump_length"];
/** @type {Record<string, string[]>} */
const CHOICES = { axis: ["x", "y", "z"], moves: ["walk", "king", "platformer"] };
/** @type {Record<string, string>} */
const EXAMPLES = { text: "rows, with / between", exits: '{"road": ["east"]}', through: "sockets", directions: "north, west" };
/** The keys of the constraint that is being made. @type {import("./state.js").Table} */
let form = { type: "count" };

/** One item of a list in the text, which is lit if the cause blames it, and has a button to remove it.
 * @param {string} list @param {number} index @param {string} words @param {string} [kind] */
export function entry(list, index, words, kind = list) {
  const isBlamed = state.explanation?.cause.conflict.some((key) => key === `${list}[${index}]` || key === list);
  const remove = Object.assign(button(`remove-${list}-${index}`, "×", () => edit(() => [set([list, index], null)])), { ariaLabel: `Remove ${kind} ${words}` });
  return make("div", { className: isBlamed ? "entry fault" : "entry" }, make("span", {}, make("b", {}, kind), ` ${words}`), remove);
}

/** @param {any} value @returns {string} */
function inWords(value) {
  if (value?.cells) return value.cells.length === 1 ? inWords(value.cells[0]) : `${value.cells.length} cells`;
  if (value?.from) return [value.from, value.to].filter(Boolean).map(inWords).join(" to ");
  if (Array.isArray(value)) return typeof value[0] === "number" ? `[${value.join(", ")}]` : value.map(inWords).join(", ");
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A button that waits for a box or a cell on the canvas. @param {string} key @param {() => void} refresh */
function picker(key, refresh) {
  const isBox = key === "region" || form.type === "reach";
  /** @type {(from: number[], to: number[]) => void} */
  const take = (from, to) => {
    const { size } = state.facts;
    const [first, last] = [from, to].map((point) => placeOf(cellOf(size, point)));
    form[key] = !isBox ? first : state.spec.graph ? { nodes: cellsBetween(size, from, to).map(placeOf) } : { from: first, to: last };
    refresh();
    byId(`form-${key}`).focus();
  };
  const begin = () => {
    update({ picking: { prompt: isBox ? "Drag a box. Escape cancels." : "Click a cell. Escape cancels.", take } });
    byId("canvas").focus();
  };
  const words = form[key] ? inWords(form[key]) : key === "region" ? "Everywhere, or drag a box…" : "Pick on the canvas…";
  return make("label", {}, key, button(`form-${key}`, words, begin));
}

/** @param {string} key @param {() => void} refresh */
function control(key, refresh) {
  const [id, label, names] = [`form-${key}`, key.replace("_", " "), state.facts.tiles.map(({ name }) => name)];
  if (["region", "from", "to", "at"].includes(key)) return picker(key, refresh);
  if (key === "tiles" || key === "others") {
    if (key === "tiles") form.tiles = listOf(form.tiles ?? state.tile).filter((name) => names.includes(name));
    const options = names.map((value) => make("option", { value, selected: listOf(form[key]).includes(value) }, value));
    const chosen = () => options.filter(({ selected }) => selected).map(({ value }) => value);
    return make("label", {}, label, make("select", { id, multiple: true, onchange: () => (form[key] = chosen().length ? chosen() : undefined) }, ...options));
  }
  const choices = key === "tile" ? names : CHOICES[key];
  if (choices) return choice(id, label, choices.map((own) => [own]), (form[key] ??= choices[0]), (value) => (form[key] = value));
  return field(id, label, { type: NUMBERS.includes(key) ? "number" : "text", step: "any", value: form[key] ?? "", placeholder: EXAMPLES[key] ?? "" }, ({ value }) => (form[key] = value || undefined));
}

/** What the text should have for what was typed. @param {string} key @param {any} value */
function parsed(key, value) {
  if (NUMBERS.includes(key)) return Number(value);
  if (key === "text") return value.replaceAll("/", "\n");
  if (key === "exits") return JSON.parse(value);
  const list = ["through", "directions"].includes(key) ? value.split(/[ ,]+/) : value;
  return Array.isArray(list) && list.length === 1 ? list[0] : list;
}

/** @param {() => void} refresh */
export function constraintsPanel(refresh) {
  const keys = state.types.find(({ name }) => name === form.type)?.keys ?? [];
  const add = () => {
    const given = Object.entries(form).filter(([, value]) => value !== undefined);
    const constraint = Object.fromEntries(given.map(([key, value]) => [key, parsed(key, value)]));
    form = { type: form.type };
    edit(() => [push(["constraints"], constraint)]);
  };
  const describe = (/** @type {import("./state.js").Table} */ own) =>
    Object.entries(own).filter(([key]) => key !== "type").map(([key, value]) => (key === "tiles" ? "" : `${key} `) + inWords(value)).join(" · ");
  return [
    heading("New constraint"),
    make("div", { className: "fields" },
      choice("form-type", "type", state.types.map(({ name }) => [name]), form.type, (type) => ((form = { type }), refresh())),
      ...keys.map((key) => control(key, refresh))),
    row(Object.assign(button("add-constraint", "Add", add), { className: "primary" })),
    (state.spec.constraints?.length > 0 || state.spec.blocked?.length > 0) && heading("Constraints"),
    ...listOf(state.spec.constraints).map((own, index) => entry("constraints", index, describe(own), own.type)),
    ...listOf(state.spec.blocked).map((own, index) => entry("blocked", index, inWords(own))),
  ];
}
