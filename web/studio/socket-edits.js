// The edits of the text that change, merge and split sockets.

import { listOf, set, state } from "./state.js";

/**
 * @typedef {import("./state.js").Table} Table
 * @typedef {{ tile: string, cell: number[], direction: string, socket: string }} Face
 */

/** A name without its sign. @param {string} name */
export const stemOf = (name) => name.replace(/(?<=.)[+-]$/, "");
/** @param {string} name */
export const signOf = (name) => name.slice(stemOf(name).length);
/** The name that `name` meets. @param {string} name */
export const counterpartOf = (name) => stemOf(name) + ({ "+": "-", "-": "+" }[signOf(name)] ?? "");

const written = () => /** @type {Table[]} */ (listOf(state.spec.tiles));
/** Only a socket that minds how its tile is turned may have a `turn`. @param {string} name */
const mindsTurns = (name) => ["turns", "twist"].some((key) => state.spec.sockets?.[stemOf(name)]?.[key]);

/** A kit gives no weight to a tile that joins nothing. Once it is given a partner, it should be seen. @param {number} index */
function awakening(index) {
  const weights = written().map(({ weight = 1 }) => weight).filter((weight) => weight > 0).sort((a, b) => a - b);
  return written()[index].weight === 0 && state.spec.balance ? [set(["tiles", index, "weight"], weights[weights.length >> 1] ?? 1)] : [];
}

/** @param {Face} face @param {string} socket  Empty for none. */
export function changing({ tile: name, cell, direction }, socket) {
  const index = written().findIndex((tile) => tile.name === name);
  if (index < 0) throw new Error("This tile's sockets come from another file; change them there.");
  const tile = written()[index];
  const isThis = (/** @type {Table} */ face) => face.direction === direction && cell.every((at, k) => at === (face.cell[k] ?? 0));
  const earlier = listOf(tile.faces).find(isThis);
  if (!earlier && !tile.shape && !tile.box) return [set(["tiles", index, "sockets", direction], socket || null), ...awakening(index)];
  const face = { cell, direction, socket, turn: mindsTurns(socket) ? earlier?.turn : undefined };
  return [set(["tiles", index, "faces"], [...listOf(tile.faces).filter((own) => !isThis(own)), face]), ...awakening(index)];
}

/** The edits that give each mention of a socket the name that `renamed` gives. `keepsTurns` says whether it still minds them.
 * @param {(name: string) => string} renamed @param {boolean} keepsTurns */
function replacing(renamed, keepsTurns) {
  const isChanged = (/** @type {string} */ name) => renamed(name) !== name;
  /** @type {(path: (string | number)[], names: string | string[] | undefined) => import("./state.js").Edit[]} */
  const mention = (path, names) => (listOf(names).some(isChanged) ? [set(path, Array.isArray(names) ? [...new Set(names.map(renamed))] : renamed(names ?? ""))] : []);
  const ofTiles = written().flatMap((tile, index) => {
    const sides = Object.entries(tile.sockets ?? {}).flatMap(([direction, name]) => mention(["tiles", index, "sockets", direction], name));
    const faces = listOf(tile.faces).flatMap((face, number) => (isChanged(face.socket)
      ? [set(["tiles", index, "faces", number, "socket"], renamed(face.socket)), ...(keepsTurns ? [] : [set(["tiles", index, "faces", number, "turn"], null)])] : []));
    return [...sides, ...faces];
  });
  const ofSockets = Object.entries(state.spec.sockets ?? {}).flatMap(([name, own]) => mention(["sockets", name, "fits"], own.fits));
  const ofConstraints = listOf(state.spec.constraints).flatMap((own, index) => ["through", "socket"].flatMap((key) => mention(["constraints", index, key], own[key])));
  return [...ofTiles, ...ofSockets, ...ofConstraints];
}

/** The entries of `[sockets]` that are about a stem. @param {string} stem */
const declarationsOf = (stem) => Object.entries(state.spec.sockets ?? {}).filter(([name]) => stemOf(name) === stem);

/** The edits after which a face with the socket `other` fits one with `kept`, and the name `other` is gone.
 * @param {string} kept @param {string} other */
export function merging(kept, other) {
  if (!kept || !other) throw new Error("A face with no socket cannot be merged. Give it one first.");
  // One with a sign cannot take in one that meets itself, and two of one sign meet only if the sign goes.
  const isUnsigned = stemOf(kept) === stemOf(other) || !signOf(kept) || !signOf(other);
  const stems = isUnsigned ? [stemOf(other), stemOf(kept)] : [stemOf(other)];
  const renamed = (/** @type {string} */ name) => (!stems.includes(stemOf(name)) ? name : isUnsigned ? stemOf(kept) : name === other ? counterpartOf(kept) : kept);
  const dropped = stems.filter((stem) => stem !== stemOf(kept) || signOf(kept));
  const hasOne = (/** @type {Table} */ tile) => [...Object.values(tile.sockets ?? {}), ...listOf(tile.faces).map(({ socket }) => socket)].some((name) => [kept, other].map(stemOf).includes(stemOf(name)));
  return [
    ...replacing(renamed, mindsTurns(kept) && !dropped.includes(stemOf(kept))),
    ...[...new Set(dropped)].flatMap(declarationsOf).map(([name]) => set(["sockets", name], null)),
    ...written().flatMap((tile, index) => (hasOne(tile) ? awakening(index) : [])),
  ];
}

/** The edits that say of the stem `to` what the text says of `from`. @param {string} from @param {string} to */
const declaringLike = (from, to) => declarationsOf(from).map(([name, keys]) => set(["sockets", to + signOf(name)], keys));

/** @param {string} from @param {string} to  Both are stems. */
export function renaming(from, to) {
  const renamed = (/** @type {string} */ name) => (stemOf(name) === from ? to + signOf(name) : name);
  return [...replacing(renamed, true), ...declaringLike(from, to), ...declarationsOf(from).map(([name]) => set(["sockets", name], null))];
}

/** The edits that give one face a new socket, which is otherwise like its own. @param {Face} face @param {string} stem */
export function splitting(face, stem) {
  return [...changing(face, stem + signOf(face.socket)), ...declaringLike(stemOf(face.socket), stem)];
}
