// The panel of constraints: those that there are, and a form for another.

import { cellOf } from "../renderer/scene.js";
import { button, byId, choice, field, heading, make, row } from "./dom.js";
import { edit } from "./document.js";
import { cellsBetween, placeOf } from "./regions.js";
import { listOf, push, set, state, update } from "./state.js";
import { KEY_WORDS, TYPE_WORDS, constraintWords, isWord, placeWords } from "./words.js";

const NUMBERS = ["min", "max", "min_share", "max_share", "distance", "factor", "length", "orientation", "jump_height", "jump_length", "min_cells", "max_cells", "min_steps"];
const TILE_LISTS = ["tiles", "others", "every", "ladders", "ropes"];
/** @type {Record<string, string[]>} */
const CHOICES = { axis: ["x", "y", "z"], moves: ["walk", "king", "platformer"] };
/** @type {Record<string, string>} */
const EXAMPLES = { text: "rows, with / between", exits: '{"road": ["east"]}', through: "sockets", directions: "north, west" };
/** The keys of the constraint that is being made. @type {import("./state.js").Table} */
let form = { type: "count" };

/** The handlers by which an element shows a constraint on the map, if its key is that of one. @param {string | undefined} key */
export function pointingAt(key) {
  const index = /^constraints\[(\d+)\]$/.exec(key ?? "")?.[1];
  if (index === undefined) return {};
  return { onpointerenter: () => update({ pointedConstraint: Number(index) }), onpointerleave: () => update({ pointedConstraint: null }) };
}

/** One item of a list in the text, which is lit if the cause blames it, and has a button to remove it.
 * @param {string} list @param {number} index @param {string} words */
export function entry(list, index, words) {
  const isBlamed = state.explanation?.cause.conflict.some((key) => key === `${list}[${index}]` || key === list);
  const remove = Object.assign(button(`remove-${list}-${index}`, "×", () => edit(() => [set([list, index], null)])), { ariaLabel: `Remove: ${words}` });
  return make("div", { className: isBlamed ? "entry fault" : "entry", ...pointingAt(`${list}[${index}]`) }, make("span", {}, words), remove);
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
  const words = form[key] ? placeWords(form[key]) : key === "region" ? "Everywhere, or drag a box…" : "Pick on the canvas…";
  return make("label", {}, KEY_WORDS[key], button(`form-${key}`, words, begin));
}

/** @param {string} key @param {() => void} refresh */
function control(key, refresh) {
  const id = `form-${key}`;
  const label = KEY_WORDS[key] ?? key;
  const names = state.facts.tiles.map(({ name }) => name);
  if (["region", "from", "to", "at"].includes(key)) return picker(key, refresh);
  if (TILE_LISTS.includes(key)) {
    const tags = state.facts.tiles.flatMap((tile) => tile.tags).filter(isWord);
    const known = [...new Set([...tags, ...names])];
    if (key === "tiles") form.tiles = listOf(form.tiles ?? state.tile).filter((name) => known.includes(name));
    const options = known.map((value) => make("option", { value, selected: listOf(form[key]).includes(value) }, value));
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
    if (form.type === "count" && !given.some(([key]) => NUMBERS.includes(key))) throw new Error("Say how many: at least, at most, or a share.");
    form = { type: form.type };
    edit(() => [push(["constraints"], constraint)], { remakes: constraint.type === "weight" });
  };
  const types = [...new Set([...Object.keys(TYPE_WORDS), ...state.types.map(({ name }) => name)])];
  return [
    heading("New constraint"),
    make("div", { className: "fields" },
      Object.assign(choice("form-type", "Kind", types.map((type) => [type, TYPE_WORDS[type]?.[0] ?? type]), form.type, (type) => ((form = { type }), refresh())), { className: "wide" }),
      ...keys.map((key) => control(key, refresh))),
    row(Object.assign(button("add-constraint", "Add", add), { className: "primary" })),
    (state.spec.constraints?.length > 0 || state.spec.blocked?.length > 0) && heading("Constraints"),
    ...listOf(state.spec.constraints).map((own, index) => entry("constraints", index, constraintWords(own))),
    ...listOf(state.spec.blocked).map((own, index) => entry("blocked", index, `Blocked: ${placeWords(own)}`)),
  ];
}
