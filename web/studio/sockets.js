// The board of sockets: each tile from above, with a coloured bar on each face.

import { ask } from "./api.js";
import { edit } from "./document.js";
import { button, field, hint, make, row } from "./dom.js";
import { changing, counterpartOf, merging, renaming, signOf, splitting, stemOf } from "./socket-edits.js";
import { listOf, state } from "./state.js";

/**
 * @typedef {import("./socket-edits.js").Face & { ends: number[][], partners: number[], owner: number }} Face
 *   `ends` are those of its bar, in pixels. `partners` are the numbers of the tiles that can lie beyond it, and `owner` is its own tile's.
 * @typedef {{ tile: string, owner: number, size: number[], picture: string, faces: Face[] }} Card  One layer of a tile.
 */

/** `fits` has the sockets that each socket meets. `key` says what it was made from. */
let board = { key: "", cards: /** @type {Card[]} */ ([]), fits: /** @type {Map<string, string[]>} */ (new Map()) };
/** The id of the chosen face. */
let chosenId = "";
/** What the next click on a face does: choose it, give it the chosen one's socket, or merge the two sockets. @type {"choose" | "spread" | "merge"} */
let mode = "choose";
let showsLonelyOnly = false;
/** Each socket keeps its number, and so its colour, through all edits. @type {Map<string, number>} */
const numbers = new Map();

const idOf = (/** @type {Face} */ { owner, cell, direction }) => `face-${owner}-${cell.join("-")}-${direction}`;
const allFaces = () => board.cards.flatMap(({ faces }) => faces);
const chosenFace = () => allFaces().find((face) => idOf(face) === chosenId);
/** One tile may fill a map by itself. */
const isLonely = (/** @type {Face} */ face) => face.partners.every((tile) => tile === face.owner && state.facts.tiles.length > 1);
const fit = (/** @type {string} */ a, /** @type {string} */ b) => board.fits.get(a)?.includes(b) || (!a && !b);
const change = (/** @type {() => import("./state.js").Edit[]} */ plan) => edit(plan, { needsTiles: true, remakes: true });

/** @param {() => void} refresh */
async function fetchBoard(refresh) {
  const { tiles, sockets, tileset, models } = state.spec;
  const names = state.facts.tiles.map(({ name }) => name);
  const key = JSON.stringify([tiles, sockets, tileset, models, names, state.facts.directions]);
  if (key === board.key || state.isSolving || state.fault) return;
  board.key = key;
  const reply = await ask("faces").catch(() => undefined);
  if (board.key !== key) return;
  if (!reply) return void (board.key = "");
  /** @type {(card: any) => Card} */
  const read = ({ tile: owner, faces, ...rest }) =>
    ({ ...rest, owner, tile: names[owner], faces: faces.map((/** @type {any} */ face) => ({ ...face, owner, tile: names[owner], partners: reply.partners[face.partners] })) });
  board = { key, cards: reply.cards.map(read), fits: new Map(Object.entries(reply.fits)) };
  refresh();
}

/** Gives a button the colour and the number of a socket. @param {HTMLButtonElement} own @param {string} socket */
function dressed(own, socket) {
  if (!socket) return own;
  const number = numbers.get(stemOf(socket)) ?? numbers.size + 1;
  numbers.set(stemOf(socket), number);
  own.prepend(`${number}${signOf(socket)} `);
  Object.assign(own.style, { background: `hsl(${(number * 137.5) % 360} 70% ${[58, 74, 66][number % 3]}%)`, color: "#000" });
  return own;
}

/** @param {Face} face @param {() => void} refresh */
function clickFace(face, refresh) {
  const chosen = chosenFace();
  if (!chosen || mode === "choose") {
    chosenId = face === chosen ? "" : idOf(face);
  } else if (mode === "merge") {
    mode = "choose";
    change(() => merging(chosen.socket, face.socket));
  } else {
    // Each face keeps its own sign, since that says which way round it is.
    const sign = signOf(chosen.socket) && (signOf(face.socket) || signOf(counterpartOf(chosen.socket)));
    change(() => changing(face, stemOf(chosen.socket) + sign));
  }
  refresh();
}

/** @param {Face} face @param {Face | undefined} chosen @param {() => void} refresh */
function bar(face, chosen, refresh) {
  const [from, to] = face.ends;
  const level = ["up", "down"].indexOf(face.direction);
  const words = `${face.tile}, ${face.direction}: ${face.socket || "no socket"}${isLonely(face) ? ", which fits no other tile" : ""}`;
  const own = dressed(button(idOf(face), ["▲", "▼"][level] ?? "", () => clickFace(face, refresh), face === chosen), face.socket);
  Object.assign(own, { className: "face", title: words, ariaLabel: words });
  own.classList.toggle("lonely", isLonely(face));
  own.classList.toggle("dim", mode === "choose" && !!chosen && face !== chosen && !fit(chosen.socket, face.socket));
  Object.assign(own.style, {
    left: `${(from[0] + to[0]) / 2}px`,
    top: `${(from[1] + to[1]) / 2 + ([-9, 9][level] ?? 0)}px`,
    width: level < 0 ? `${Math.hypot(to[0] - from[0], to[1] - from[1])}px` : "34px",
    rotate: level < 0 ? `${Math.atan((to[1] - from[1]) / (to[0] - from[0]))}rad` : "",
  });
  return own;
}

/** @param {Card} card @param {Face | undefined} chosen @param {() => void} refresh */
function cardOf({ tile, owner, size: [width, height], picture, faces }, chosen, refresh) {
  const frame = make("div", {}, make("img", { src: picture, width, height, alt: "" }), ...faces.map((face) => bar(face, chosen, refresh)));
  const own = make("figure", { className: "card" }, frame, make("figcaption", { className: "name", title: tile }, make("bdi", {}, tile)));
  if (chosen) own.classList.add(chosen.partners.includes(owner) ? "fitting" : "unfitting");
  return own;
}

/** A name that no socket has. @param {string} like */
function unusedStem(like) {
  const taken = new Set(allFaces().map(({ socket }) => stemOf(socket)));
  let number = 2;
  while (taken.has(`${like}${number}`)) number++;
  return `${like}${number}`;
}

/** What is known of the chosen face, and what can be done with it. @param {Face} face @param {() => void} refresh */
function actions(face, refresh) {
  const others = face.partners.filter((tile) => tile !== face.owner).length;
  const about = make("p", { id: "face-words" }, make("b", {}, `${face.tile}, ${face.direction}`), others ? ` fits ${others} other tile${others === 1 ? "" : "s"}, framed in green.` : " fits no other tile.");
  if (state.spec.tileset && listOf(state.spec.tiles).every(({ name }) => name !== face.tile)) return [about, hint("These sockets are the tile set's terrains. Change them in its own program.")];
  const toggle = (/** @type {typeof mode} */ own) => () => ((mode = mode === own ? "choose" : own), refresh());
  const split = async () => {
    if (await change(() => splitting(face, unusedStem(stemOf(face.socket).replace(/\d+$/, "") || "socket")))) mode = "spread";
    refresh();
  };
  const rename = (/** @type {string} */ name) => edit(() => {
    if (!name || signOf(name) || allFaces().some(({ socket }) => stemOf(socket) === name)) throw new Error("Each socket needs a name of its own, with no sign.");
    numbers.set(name, numbers.get(stemOf(face.socket)) ?? numbers.size + 1);
    return renaming(stemOf(face.socket), name);
  });
  const sockets = [...new Set(allFaces().flatMap(({ socket }) => [socket, counterpartOf(socket)]))].filter(Boolean).sort();
  const swatches = [...sockets, ""].map((socket, index) =>
    dressed(button(`socket-${index}`, stemOf(socket) || "none", () => change(() => changing(face, socket)), socket === face.socket), socket));
  const prompts = { choose: "Or give it another socket:", merge: "Now click a face that should fit it. All with either socket will then fit.", spread: "Now click each face that should have this socket too." };
  return [
    about,
    row(Object.assign(button("merge", "Merge with…", toggle("merge"), mode === "merge"), { disabled: !face.socket }),
      button("split", "Split off", split),
      button("spread", mode === "spread" ? "Done" : "Give to others…", toggle("spread"), mode === "spread"),
      face.socket && field("socket-name", "Name", { value: stemOf(face.socket) }, ({ value }) => rename(value))),
    hint(prompts[mode]),
    mode === "choose" && make("div", { id: "swatches" }, ...swatches),
  ];
}

/** @param {() => void} refresh */
export function socketsPanel(refresh) {
  if (state.spec.graph) return [hint("A graph's tiles have no faces. Rules say which may be joined.")];
  if (state.spec.learn && !state.spec.tileset && listOf(state.spec.tiles).every(({ sockets, faces }) => !sockets && !faces)) {
    return [hint("These tiles have no sockets: they meet as they do in the samples. Rules shows what may touch each.")];
  }
  fetchBoard(refresh);
  if (board.cards.length === 0) return [hint("Drawing the tiles…")];
  const chosen = chosenFace();
  if (!chosen) mode = "choose";
  const lonely = board.cards.filter(({ faces }) => faces.some(isLonely));
  const lonelyCount = allFaces().filter(isLonely).length;
  const filter = button("lonely", `Show only the ${lonelyCount} that fit${lonelyCount === 1 ? "s" : ""} no other tile`, () => ((showsLonelyOnly = !showsLonelyOnly), refresh()), showsLonelyOnly);
  const summary = [
    make("p", {}, "Two faces may meet if they have one colour; but + meets only −. Click a face to see what fits it, and to change it."),
    lonelyCount > 0 ? row(filter, "Those have a red rim.") : hint("Every face fits some other tile."),
    state.spec.learn && hint("Tiles must also meet as they do in the samples."),
  ];
  // All are shown while a partner is sought.
  const cards = showsLonelyOnly && lonelyCount > 0 && !chosen ? lonely : board.cards;
  return [
    make("div", { id: "face-actions" }, ...(chosen ? actions(chosen, refresh) : summary)),
    make("div", { id: "cards" }, ...cards.map((card) => cardOf(card, chosen, refresh))),
  ];
}
