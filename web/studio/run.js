// Solving: at once after each edit, or step by step. A new solve makes the server cancel the one before.

import { ask } from "./api.js";
import { byId, make, notify, refill } from "./dom.js";
import { edit } from "./document.js";
import { change, currentView } from "./history.js";
import { set, state, update, watch } from "./state.js";

/** The tiles that never occur are sought once the edits have paused for this long. */
const PAUSE_MILLISECONDS = 400;
let serial = 0;
let previewed = "";
let told = "";
/** The latest solve, until its first frame has come and been followed up. */
let solving = Promise.resolve();
/** Who is told when a solve ends. @type {(() => void)[]} */
const waiting = [];

/** The last models that came, and the number of the server's reading that they are of. @type {{ reading?: number, models?: import("../renderer/scene.js").Models | null }} */
let held = {};

/** Keeps a frame's models, or if it came without, gives it those that were kept. @param {import("./state.js").Frame | undefined} frame */
function shareModels(frame, reading = held.reading) {
  if (frame?.scene && frame.scene.models === undefined) frame.scene.models = held.models;
  else if (frame?.scene) held = { reading, models: frame.scene.models };
}

/** Asks, and gives nothing if a later solve has begun meanwhile, or the studio has stopped. @param {string} name @param {object} [fields] */
async function askOfThisRun(name, fields) {
  const own = serial;
  const reply = await ask(name, fields).catch((error) => {
    if (own === serial && !state.isStopped) throw error;
  });
  return own === serial ? reply : undefined;
}

/** @param {import("./state.js").Request} request */
async function solve(request) {
  serial = Math.max(serial + 1, Date.now());
  update({ isSolving: true, isPlaying: false });
  const reply = await askOfThisRun("solve", { serial, text: state.text, reading: held.reading, ...currentView(), ...request });
  if (!reply) return;
  shareModels(reply.frame, reply.reading);
  const { spec, facts = state.facts, frame = null, fault = null } = reply;
  const tile = [...facts.tiles, ...(spec?.tiles ?? [])].some((own) => own.name === state.tile) ? state.tile : (facts.tiles[0]?.name ?? "");
  const unused = frame?.status === "solved" ? state.unused : [];
  const lockCount = state.locked.length;
  update({ spec: spec ?? state.spec, facts, frame, fault, tile, unused, isSolving: false, explanation: null, ...mapOf(frame, facts.size) });
  const cropped = lockCount - state.locked.length;
  const isRemade = request.isRemade && frame?.map && state.sample === null;
  tell([isRemade && "The map is made anew to show that. Pins and locks hold, and Undo brings it back.", frame?.notice, cropped > 0 && `${cropped} locked cells are beyond the new size. Undo brings them back.`].filter(Boolean).join(" "));
  if (frame && !facts.isAssembly) await Promise.all([fetchPreviews(), follow(frame)]);
}

/** Gives the status of the solve that is going on, or of one that takes its place. @returns {Promise<string | undefined>} */
export function outcome() {
  return state.isSolving ? new Promise((resolve) => waiting.push(() => resolve(state.frame?.status))) : Promise.resolve(state.frame?.status);
}

/** Shows what a solve had to change, in place of what the last one said. @param {string} words */
function tell(words) {
  if (words) notify(words);
  else if (told && byId("notice").textContent === told) byId("notice").hidden = true;
  told = words;
}

/** The map that a frame brings, if any, and the locks that are on it. @param {import("./state.js").Frame | null} frame @param {number[]} size */
function mapOf(frame, size) {
  if (!frame?.map) return {};
  const inside = state.locked.filter((point) => point.every((at, k) => at < size[k]));
  return { map: frame.map, locked: inside.length < state.locked.length ? inside : state.locked };
}

async function fetchPreviews() {
  const { tiles } = state.facts;
  const key = JSON.stringify([tiles, state.spec.tiles, state.spec.models]);
  const pictures = key === previewed ? undefined : await askOfThisRun("previews");
  if (!pictures) return;
  previewed = key;
  update({ previews: Object.fromEntries(tiles.map(({ name }, index) => [name, pictures[index]])) });
}

/** Finds out more about a run that has ended. @param {import("./state.js").Frame} frame */
async function follow(frame) {
  if (frame.status === "unsatisfiable" && !state.facts.isAssembly) {
    const explanation = await askOfThisRun("explain");
    if (explanation?.cause) update({ explanation });
  } else if (frame.status === "solved" && !state.facts.isAssembly) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
    const unused = state.frame === frame && !state.isSolving ? await askOfThisRun("unused") : undefined;
    if (unused && String(unused) !== String(state.unused)) update({ unused });
  }
}

/** @param {number} count */
async function advance(count) {
  const frame = await askOfThisRun("step", { count, map: state.map });
  if (!frame) return state.isStopped && update({ isPlaying: false });
  shareModels(frame);
  update({ frame, ...mapOf(frame, state.facts.size), isPlaying: state.isPlaying && frame.status === "running" });
  follow(frame);
}

const isWatched = () => state.frame?.status === "running" && !state.isSolving;

/** Begins a run that is watched. It ends in another map, so undo goes back to the one that is shown now. */
export function restart() {
  change({ request: { mode: "watch" } }, isWatched());
  return solving;
}

export async function step() {
  update({ isPlaying: false });
  if (!isWatched()) await restart();
  if (isWatched()) await advance(1);
}

let plays = 0;

export async function playOrPause() {
  if (state.isPlaying) return update({ isPlaying: false });
  if (!isWatched()) await restart();
  const own = ++plays;
  update({ isPlaying: isWatched() });
  while (state.isPlaying && own === plays) {
    const perSecond = 2 ** (state.facts.isAssembly ? Number(byId("speed").value) / 6 : Number(byId("speed").value));
    const pause = new Promise((resolve) => setTimeout(resolve, Math.max(1000 / perSecond, 1000 / 32)));
    await Promise.all([advance(Math.ceil(perSecond / 32)), pause]);
  }
}

/** @param {number} seed */
export function reroll(seed = state.seed + 1) {
  change({ seed, request: { mode: "reroll" } });
}

function statusWords() {
  const { frame, fault } = state;
  if (state.isStopped) return "Stopped";
  if (state.isSolving || state.isMakingRoom) return "Solving…";
  if (fault || !frame) return "Error";
  const steps = frame.component ?? (frame.steps === undefined ? "" : `${frame.steps} steps, ${frame.rollbacks} back`);
  const time = steps || `${Math.max(1, Math.round(1000 * (frame.seconds ?? 0)))} ms`;
  return { running: steps || "Ready", solved: `Solved · ${time}`, unsatisfiable: "No solution", unknown: "Gave up" }[frame.status];
}

function showControls() {
  const className = state.isSolving || state.isMakingRoom ? "" : (state.frame?.status ?? "error");
  Object.assign(byId("status"), { value: statusWords(), className });
  byId("progress").value = String(state.frame?.progress ?? 0);
  byId("play").textContent = state.isPlaying ? "Pause" : "Run";
  byId("seed").value = String(state.seed);
}

function showSize() {
  const size = Array.isArray(state.spec.size) ? [...state.spec.size, 1].slice(0, 3) : state.facts.size;
  const inputs = ["Width", "Height", "Depth"].map((ariaLabel, axis) =>
    make("input", { id: `size-${axis}`, type: "number", min: "1", value: String(size[axis]), ariaLabel, title: ariaLabel, onchange: resize }));
  // Flat art has no air and no rule for what lies on what, so more layers would only pile it up.
  const { tiles } = state.facts;
  inputs[2].hidden = size[2] === 1 && tiles.some(({ hasArt }) => hasArt) && !(state.frame?.scene?.isSolid && tiles.some(({ isAir }) => isAir));
  const shown = String([...size, inputs[2].hidden]);
  byId("sizing").hidden = state.facts.isAssembly || !!state.spec.graph;
  if (shown !== byId("size").dataset.shown) refill(byId("size"), ...inputs);
  byId("size").dataset.shown = shown;
}

function resize() {
  const size = [0, 1, 2].map((axis) => Math.max(1, Math.round(Number(byId(`size-${axis}`).value))));
  edit(() => [set(["size"], size[2] === 1 ? size.slice(0, 2) : size)]);
}

export function setUpRun() {
  byId("play").onclick = playOrPause;
  byId("step").onclick = step;
  byId("restart").onclick = restart;
  byId("reroll").onclick = () => reroll();
  byId("seed").onchange = () => reroll(Math.max(0, Math.round(Number(byId("seed").value))));
  watch(["frame", "isSolving", "isMakingRoom", "isPlaying", "isStopped", "seed"], showControls);
  watch(["spec", "facts"], showSize);
  watch(["isSolving"], () => state.isSolving || waiting.splice(0).forEach((wake) => wake()));
  watch(["request"], () => (solving = solve(state.request)));
}
