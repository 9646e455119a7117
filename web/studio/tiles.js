// The panel of tiles.

import { ask } from "./api.js";
import { button, choice, field, heading, hint, make, row } from "./dom.js";
import { edit } from "./document.js";
import { shapeEditor, shapeOf, toggled, writeDrawing } from "./shape.js";
import { listOf, push, set, state, update } from "./state.js";

/** @typedef {import("./state.js").Table} Table */

const COLORS = ["#4f93d2", "#d9734f", "#e2c16b", "#3f7d4a", "#9a78c8", "#8b8f99", "#d97ba6", "#58bdb4"];
/** The keys of rules and constraints that name tiles. */
const NAMING = { allow: ["a", "b"], forbid: ["a", "b"], constraints: ["tiles", "others", "tile"] };
/** The pictures of the chosen tile's orientations, and what they were made from. */
let orientations = { key: "", pictures: /** @type {string[]} */ ([]) };

const written = () => /** @type {Table[]} */ (listOf(state.spec.tiles));
/** @param {string} name */
const switchOf = (name) => listOf(state.spec.constraints).findIndex((own) => own.type === "never" && own.tiles === name && !own.region);

/** A button with a tile's picture.
 * @param {string} id @param {string} name @param {() => unknown} onclick @param {boolean} isPressed */
export function tileButton(id, name, onclick, isPressed, label = name) {
  const own = Object.assign(button(id, "", onclick, isPressed), { className: "tile", title: label });
  own.append(make("img", { src: state.previews[name] ?? "data:,", alt: "" }), make("span", { className: "name" }, make("bdi", {}, label)));
  return own;
}

export function tileList() {
  const buttons = state.facts.tiles.map(({ name }, index) => {
    const own = tileButton(`tile-${index}`, name, () => update({ tile: name, orientation: 0 }), name === state.tile);
    if (switchOf(name) >= 0) own.classList.add("off");
    else if (state.unused.includes(name) && state.sample === null) own.append(make("span", { className: "badge", title: "It is in no solution" }, "never"));
    return own;
  });
  return make("div", { id: "tile-list", className: "tiles" }, ...buttons);
}

/** Edits the chosen tile's entry. @param {(tile: Table, at: (...keys: string[]) => (string | number)[]) => import("./state.js").Edit[]} plan */
function editTile(plan, remakes = false) {
  const name = state.tile;
  return edit(() => {
    const index = written().findIndex((tile) => tile.name === name);
    if (index < 0) throw new Error("This tile comes from another file; change it there.");
    return plan(written()[index], (...keys) => ["tiles", index, ...keys]);
  }, { needsTiles: true, remakes });
}

/** @param {string} key @param {unknown} value */
const setKey = (key, value) => editTile((_, at) => [set(at(key), value)], key !== "color" && key !== "empty");

/** Whether the text has no entry for a tile, and can have none. @param {import("./state.js").Tile | undefined} tile */
const isFromAnotherFile = (tile) => !!tile && written().every(({ name }) => name !== tile.name) && (tile.hasArt || !!state.spec.tileset);
/** @param {string} name */
const factorOf = (name) => listOf(state.spec.constraints).findIndex((own) => own.type === "weight" && own.tiles === name && !own.region);

/** The weight of a tile from another file is a constraint, which multiplies the one that it has there. @param {import("./state.js").Tile} tile */
function weightFactorField({ name, weight }) {
  const factor = listOf(state.spec.constraints)[factorOf(name)]?.factor ?? 1;
  const setWeight = (/** @type {number} */ wanted) => edit(() => [
    ...(factorOf(name) < 0 ? [] : [set(["constraints", factorOf(name)], null)]),
    ...(wanted === weight ? [] : [push(["constraints"], { type: "weight", tiles: name, factor: wanted / weight })]),
  ], { remakes: true });
  const fields = { type: "number", min: "0", step: "any", value: String(Number((weight * factor).toPrecision(6))), disabled: weight === 0 };
  return field("tile-weight", weight === 0 ? "Weight, 0 in its file" : "Weight", fields, ({ value }) => setWeight(value ? Number(value) : weight));
}

/** The edits that give every mention of a tile another name, or with none, take it away.
 * @param {string} name @param {string[]} names */
function renaming(name, names) {
  return Object.entries(NAMING).flatMap(([list, keys]) => listOf(state.spec[list]).map((entry, index) => {
    const changed = keys.filter((key) => listOf(entry[key]).includes(name));
    const lists = changed.map((key) => listOf(entry[key]).flatMap((own) => (own === name ? names : [own])));
    if (lists.some((own) => own.length === 0)) return [set([list, index], null)];
    const edits = changed.map((key, k) => set([list, index, key], Array.isArray(entry[key]) ? lists[k] : lists[k][0]));
    const exits = entry.exits?.[name];
    return exits ? [...edits, set([list, index, "exits", name], null), ...names.map((own) => set([list, index, "exits", own], exits))] : edits;
  }).reverse().flat());
}

/** @param {string} name */
async function rename(name) {
  if (!name || state.facts.tiles.some((tile) => tile.name === name)) throw new Error("Each tile needs a name of its own.");
  await editTile((tile, at) => [set(at("name"), name), ...renaming(tile.name, [name])]);
  update({ tile: name });
}

async function addTile() {
  let name = "";
  await edit(() => {
    const taken = [...written(), ...state.facts.tiles];
    for (let number = written().length + 1; !name || taken.some((tile) => tile.name === name); number++) name = `tile${number}`;
    const symbol = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((own) => taken.every((tile) => tile.symbol !== own));
    return [push(["tiles"], { name, symbol, color: COLORS[(written().length + COLORS.length - 1) % COLORS.length] })];
  }, { needsTiles: true, remakes: true });
  if (name) update({ tile: name });
}

/** A picture of each orientation of the chosen tile, as far as they have come. @param {() => void} refresh */
export function orientationPictures(refresh) {
  const key = JSON.stringify([state.tile, state.previews[state.tile], written().find(({ name }) => name === state.tile)]);
  if (key !== orientations.key && !state.isSolving && !state.fault) {
    orientations.key = key;
    ask("previews", { tile: state.tile }).then((pictures) => {
      if (orientations.key === key) orientations = { key, pictures };
      refresh();
    }, () => (orientations.key = ""));
  }
  return orientations.pictures.map((src, number) => make("img", { src, alt: `Orientation ${number}`, title: `Orientation ${number}` }));
}

/** @param {() => void} refresh */
export function tilesPanel(refresh) {
  const [name, known] = [state.tile, state.facts.tiles.find((tile) => tile.name === state.tile)];
  const tile = written().find((own) => own.name === name) ?? {};
  const color = String(tile.color ?? known?.color ?? "#888888");
  const turn = (/** @type {boolean} */ isOn) => edit(() => (isOn ? [set(["constraints", switchOf(name)], null)] : [push(["constraints"], { type: "never", tiles: name })]), { remakes: isOn });
  const onField = field("tile-on", "On", { type: "checkbox", checked: switchOf(name) < 0 }, ({ checked }) => turn(checked));
  const unused = state.unused.includes(name) && switchOf(name) < 0 && hint("This tile is in no solution at this size.");
  if (known && isFromAnotherFile(known)) {
    const about = hint("Its name, its picture and its shape come from another file. Change them there, and the studio follows.");
    return [tileList(), heading(name), unused, make("div", { className: "fields" }, weightFactorField(known), onField), about];
  }
  // Such a sample would no longer be made of the tiles, if one went or changed its shape; nor would a picture, if one changed its colour.
  const files = listOf(state.spec.learn?.samples).flatMap(({ file }) => file ?? []);
  const isKnownByColour = files.some((file) => !/\.(txt|csv)$/i.test(file));
  const top = [tileList(), row(button("add-tile", "+ New tile", addTile), name && files.length === 0 && button("remove-tile", "Remove", () => editTile((_, at) => [...renaming(name, []), set(at(), null)])))];
  if (!name) return top;
  const toggle = (/** @type {number[]} */ point) => editTile((own, at) => [set(at("box"), null), set(at("shape"), writeDrawing(toggled(shapeOf(own), point)))], true);
  const isHexagonal = String(state.spec.grid).startsWith("hex");
  const isSquare = !state.spec.graph && !isHexagonal;
  return [
    ...top,
    unused,
    make("div", { className: "fields" },
      field("tile-name", "Name", { value: name }, ({ value }) => rename(value)),
      !known?.hasArt && !isKnownByColour && field("tile-color", "Colour", { type: "color", value: color.slice(0, 7) }, ({ value }) => setKey("color", value + color.slice(7))),
      field("tile-weight", "Weight", { type: "number", min: "0", step: "any", value: String(tile.weight ?? 1) }, ({ value }) => setKey("weight", value ? Number(value) : null)),
      choice("tile-turns", "Turns", [["none", "None"], ["z", isHexagonal ? "Six" : "Four"], ["all", isHexagonal ? "Upside down too" : "All 24"]], tile.rotations ?? "none", (value) => setKey("rotations", value === "none" ? null : value)),
      onField,
      field("tile-mirror", "Mirrored too", { type: "checkbox", checked: !!tile.mirror }, ({ checked }) => setKey("mirror", checked || null)),
      field("tile-empty", "Is air", { type: "checkbox", checked: !!tile.empty }, ({ checked }) => setKey("empty", checked || null))),
    ...(isSquare && !tile.crop && files.length === 0 ? [heading("Shape"), ...shapeEditor(shapeOf(tile), color, toggle, refresh)] : []),
    heading("Orientations"),
    make("div", { className: "turns" }, ...orientationPictures(refresh)),
  ];
}
