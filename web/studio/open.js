// Opening the user's own art, or another problem in the folder. Each becomes a problem of its own, which the page then goes to.

import { ask } from "./api.js";
import { button, byId, choice, field, heading, hint, make, notify, refill, row } from "./dom.js";
import { slicer } from "./slicer.js";
import { chosenFrom, droppedFrom, send } from "./upload.js";

/**
 * @typedef {{ path: string, ways: string[] }} Source  See src/studio/shelf.rs.
 * @typedef {object} Visit  What the dialog knows, while it is open.
 * @property {{ problems: string[], folder: string, mostBytes: number, mostFiles: number }} place
 * @property {Source[]} local  The art that is in the folder.
 * @property {Source[]} sent  The art among the files that were sent.
 * @property {string} [sentFolder]  The name of the folder that those came in.
 * @property {Choice} [choice]
 * @typedef {object} Choice
 * @property {Source} source
 * @property {string} way
 * @property {string} name
 * @property {string} turns
 * @property {string} stacks
 * @property {boolean} keepsAll
 * @property {HTMLImageElement} [picture]
 * @property {import("./slicer.js").Sheet} [sheet]
 */

/** @type {Record<string, string>} */
const WAYS = {
  kit: "Tiles that fit where their sides look alike", sheet: "A sprite sheet, to cut into tiles", sample: "An example to imitate, cell by cell",
  "layered-map": "An example to imitate, with ground and objects apart", screenshot: "A screenshot of a level that is made of tiles",
  painting: "A painting or a photograph", "tile-set": "A tile set with terrains",
};
const GUESSED_OR_SAID = [["", "As it looks"], ["yes", "Yes"], ["no", "No"]];
/** A kit is looked at once its settings have stayed for this long. */
const PAUSE_MILLISECONDS = 350;
const MOST_NAMED = 4;
const NOTICE_KEY = "opened";
const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("open-dialog"));
const words = make("p", { id: "open-words", role: "status" });
/** @type {Visit | undefined} */
let visit;
/** Stands for the latest look at a kit. @type {unknown} */
let latestSurvey;

const step = (/** @type {string} */ name, fields = {}) => ask("opening", { step: name, ...fields });
const tell = (/** @type {string} */ text, isFault = false) => void Object.assign(words, { textContent: text, className: isFault ? "fault" : "" });
const lastPart = (/** @type {string} */ path) => path.split(/[/\\]/).at(-1) ?? "";
const goTo = (/** @type {string} */ problem) => location.assign(`?${new URLSearchParams({ problem })}`);

/** Shows a failure in the dialog. @param {() => Promise<unknown>} work */
async function attempt(work) {
  dialog.inert = true;
  await work().catch((error) => tell(error.message, true));
  dialog.inert = false;
}

async function begin() {
  if (dialog.open && visit) return visit;
  const place = await step("begin");
  const own = { place, local: await step("sources", { is_sent: false }), sent: [] };
  visit = own;
  tell("");
  showStart(own);
  dialog.showModal();
  return /** @type {Visit} */ (own);
}

export const openArt = () => begin();

/** Files that come later are added to the earlier ones. @param {Promise<import("./upload.js").Chosen[]>} chosen */
async function take(chosen) {
  const own = await begin();
  await attempt(async () => {
    const { folder, advice } = await send(await chosen, own.place, tell);
    own.sentFolder ??= folder;
    own.sent = await step("sources", { is_sent: true });
    if (own.sent.length === 0) throw new Error(advice ?? "There is no picture, map, tile set or folder of models among those.");
    await choose(own, own.sent[0]);
  });
}

/** A button that lets the user choose files, or a folder. @param {string} id @param {string} label @param {boolean} webkitdirectory */
function chooser(id, label, webkitdirectory) {
  const input = make("input", { id: `${id}-input`, type: "file", multiple: true, webkitdirectory, hidden: true });
  input.onchange = () => input.files?.length && take(Promise.resolve(chosenFrom(input.files)));
  return make("span", {}, input, button(id, label, () => input.click()));
}

/** @param {Visit} own */
function showStart(own) {
  const { problems, folder, mostBytes, mostFiles } = own.place;
  const here = [
    ...problems.map((name, index) => button(`problem-${index}`, name, () => goTo(name))),
    ...own.local.map((source, index) => button(`source-${index}`, sourceWords(source), () => attempt(() => choose(own, source)))),
  ];
  refill(dialog,
    heading("Open"),
    make("div", { id: "drop" },
      make("p", {}, "Drop a sprite sheet, a picture, a folder of models or pictures, or a Tiled map or tile set with its pictures."),
      row(chooser("choose-files", "Choose files…", false), chooser("choose-folder", "Choose a folder…", true)),
      hint(`Up to ${mostBytes / 2 ** 20} MiB and ${mostFiles} files. Nothing leaves this computer.`)),
    here.length > 0 && heading(`In ${lastPart(folder)}`),
    here.length > 0 && make("div", { id: "here" }, ...here),
    words,
    row(button("open-cancel", "Cancel", () => dialog.close())));
}

const sourceWords = (/** @type {Source} */ { path, ways }) => (ways[0] !== "kit" ? path : path ? `${path}/` : "All of it, as tiles");

/** @param {Visit} own @param {Source} source */
async function choose(own, source) {
  const isSent = own.sent.includes(source);
  const stem = (source.ways[0] === "kit" && isSent && own.sentFolder) || lastPart(source.path).replace(/\.\w+$/, "") || "level";
  const isTaken = (/** @type {string} */ name) => own.place.problems.includes(`${name}.toml`) || (isSent && own.local.some(({ path }) => `${path}/`.startsWith(`${name}/`)));
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}-${number}`;
  const made = /** @type {Choice} */ ({ source, way: source.ways[0], name, turns: "", stacks: "", keepsAll: false });
  own.choice = made;
  tell("");
  showChoice(own, made);
  if (!source.ways.includes("sheet")) return;
  const { picture, way, sheet } = await step("picture", { is_sent: isSent, source: source.path });
  Object.assign(made, { way: /\.png$/i.test(source.path) ? way : "painting", sheet, picture: make("img", { src: picture, alt: "" }) });
  await made.picture?.decode();
  showChoice(own, made);
}

/** See `Import` in src/studio/import.rs. @param {Visit} own @param {Choice} made */
function requestFor(own, { source, way, name, turns, stacks, keepsAll, sheet }, force = false) {
  const said = (/** @type {string} */ answer) => (answer ? answer === "yes" : null);
  return { is_sent: own.sent.includes(source), import: { name, source: source.path, way, sheet, turns: said(turns), stacks: said(stacks), keeps_all: keepsAll, force } };
}

/** Says what a kit would come to, and gives the names of what would be left out; or nothing, if a later look has begun.
 * @param {Visit} own @param {Choice} made @returns {Promise<string[] | undefined>} */
async function survey(own, made) {
  const token = (latestSurvey = {});
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
  const reply = token === latestSurvey && dialog.open && (await step("survey", requestFor(own, made)).catch((error) => ({ error })));
  if (!reply || token !== latestSurvey || !byId("survey")) return undefined;
  /** @type {string[]} */
  const props = (reply.leftOut ?? []).filter((/** @type {string[]} */ [, reason]) => /is a prop|is no tile/.test(reason)).map((/** @type {string[]} */ [name]) => name);
  const which = made.way === "sheet" ? "They are dimmed." : `${props.slice(0, MOST_NAMED).join(", ")}${props.length > MOST_NAMED ? ", …" : "."}`;
  const layers = made.way === "sheet" ? "" : reply.hasLayers ? ", which stand on each other" : ", in one layer";
  const leftOut = props.length > 0 ? ` ${props.length} more look like props, and are left out: ${which}` : "";
  byId("survey").textContent = reply.error?.message ?? `${reply.tiles} tiles${layers}.${leftOut}`;
  return props;
}

/** @param {Visit} own @param {Choice} made @param {boolean} force */
async function write(own, made, force) {
  tell("Looking at the art…");
  const { problem, warnings, missing, canGoOn } = await step("import", requestFor(own, made, force));
  if (missing) {
    showChoice(own, made, canGoOn);
    return tell(`It needs ${missing.join(", ")} too. Drop or add ${missing.length === 1 ? "that" : "those"} here.`, true);
  }
  sessionStorage.setItem(NOTICE_KEY, [`Wrote ${problem}`, ...warnings].join(". "));
  dialog.close();
  goTo(problem);
}

/** @param {Visit} own @param {Choice} made */
function showChoice(own, made, offersForce = false) {
  const { source, way, picture, sheet } = made;
  const isSent = own.sent.includes(source);
  const sources = isSent ? own.sent : own.local;
  const where = Object.assign(hint(""), { id: "open-where" });
  const showWhere = () => (where.textContent = `${isSent ? `The files are copied into the new folder ${made.name}, and the` : "The"} problem is written as ${made.name}.toml, in ${own.place.folder}.`);
  showWhere();
  const rename = () => ((made.name = byId("open-name").value), showWhere());
  const pick = (/** @type {string} */ index) => attempt(() => choose(own, sources[Number(index)]));
  const cut = picture && sheet && way === "sheet" ? slicer(picture, sheet, () => look()) : undefined;
  const isKit = way === "kit" || !!cut;
  /** A sheet's tiles are named by their column and their row. @returns {Promise<unknown>} */
  const look = () => survey(own, made).then((props) => props && cut?.dim(props.map((name) => name.split("-").slice(-2).map(Number))));
  const setAndLook = (/** @type {Partial<Choice>} */ changes) => (Object.assign(made, changes), look());
  if (isKit) look();
  refill(dialog,
    heading("Open"),
    make("div", { className: "choices" },
      choice("open-source", "What", sources.map((other, index) => [String(index), sourceWords(other)]), String(sources.indexOf(source)), pick),
      choice("open-way", "It is", source.ways.map((other) => [other, WAYS[other]]), way, (value) => ((made.way = value), showChoice(own, made))),
      isKit && choice("open-turns", "Tiles turn", GUESSED_OR_SAID, made.turns, (turns) => setAndLook({ turns })),
      way === "kit" && choice("open-stacks", "Tiles stack", GUESSED_OR_SAID, made.stacks, (stacks) => setAndLook({ stacks })),
      field("open-name", "Name", { value: made.name, oninput: rename }, () => {})),
    ...(cut?.elements ?? [picture && make("div", { id: "preview" }, picture)]),
    isKit && row(make("output", { id: "survey" }, "Looking at the art…"),
      field("open-keep", "Keep props too", { type: "checkbox", checked: made.keepsAll }, ({ checked }) => setAndLook({ keepsAll: checked }))),
    where,
    words,
    row(Object.assign(button("open-go", "Open", () => attempt(() => write(own, made, false))), { className: "primary" }),
      offersForce && button("open-anyway", "Open without", () => attempt(() => write(own, made, true))),
      isSent && chooser("choose-files", "Add files…", false),
      button("open-cancel", "Cancel", () => dialog.close())));
}

export function setUpOpen() {
  const hasFiles = (/** @type {DragEvent} */ event) => !!event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    take(droppedFrom(event.dataTransfer));
  });
  const notice = sessionStorage.getItem(NOTICE_KEY);
  sessionStorage.removeItem(NOTICE_KEY);
  if (notice) notify(notice);
}
