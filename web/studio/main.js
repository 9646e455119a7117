// Puts the page together, and gives it its keys.

import { ask } from "./api.js";
import { TOOLS } from "./brush.js";
import { constraintsPanel } from "./constraints.js";
import { chooseExample, exportResult } from "./dialogs.js";
import { button, byId, hint, notify, refill } from "./dom.js";
import { hasChanges, setUpDrafts } from "./drafts.js";
import { followDisk, openDocument, save, takeDisk } from "./file.js";
import { canRedo, canUndo, isUnsaved, redo, undo } from "./history.js";
import { openArt, setUpOpen } from "./open.js";
import { editOptions } from "./options.js";
import { rulesPanel } from "./rules.js";
import { playOrPause, reroll, restart, setUpRun, step } from "./run.js";
import { samplePanel, setUpSamples } from "./sample.js";
import { socketsPanel } from "./sockets.js";
import { setLayers, setUpStage, toggleSolid, view } from "./stage.js";
import { listOf, state, update, watch } from "./state.js";
import { setUpTerrain } from "./terrain.js";
import { setUpText, showSource } from "./text.js";
import { tilesPanel } from "./tiles.js";
import { setUpWhy } from "./why.js";

/** @type {Record<string, (refresh: () => void) => import("./dom.js").Child[]>} */
const PANELS = { Tiles: tilesPanel, Sockets: socketsPanel, Rules: rulesPanel, Constraints: constraintsPanel, Samples: samplePanel };
/** @type {Record<string, () => unknown>} */
const KEYS = {
  " ": playOrPause, ".": step, r: restart, n: () => reroll(), t: () => showSource(), 3: toggleSolid, 0: () => view.reset(),
  pageup: () => setLayers(view.layers + 1), pagedown: () => setLayers(view.layers - 1), escape: () => update({ picking: null }),
  ...Object.fromEntries(Object.entries(TOOLS).map(([tool, [key]]) => [key, () => byId(`tool-${tool}`).click()])),
};
/** With Ctrl or Command. @type {Record<string, (isShifted: boolean) => unknown>} */
const COMMANDS = { s: () => save(), z: (isShifted) => (isShifted ? redo() : undo()), y: redo, e: exportResult, o: openArt };
/** A panel is not made anew under a pointer that is down, or a field that is being typed in. */
let isBusy = false;
let isStale = false;

function showPanel() {
  isStale = isBusy;
  if (isBusy) return;
  const open = (/** @type {string} */ tab) => update({ tab, picking: null, sample: null, tool: state.sample === null ? state.tool : "Look" });
  refill(byId("tabs"), ...Object.keys(PANELS).map((tab) => button(`tab-${tab}`, tab, () => open(tab), tab === state.tab)));
  document.body.dataset.tab = state.tab;
  const assembly = [hint("This is an assembly, which is edited in its text. Run shows it component by component.")];
  refill(byId("panel"), ...(state.facts.isAssembly ? assembly : PANELS[state.tab](showPanel)));
}

/** What the panel was last made from, after a solve. */
let panelKey = "";

/** A stroke changes nothing in the panels of tiles and sockets, which may be long. */
function showPanelUnlessSame() {
  const { tab, facts, fault, unused, spec } = state;
  const constraints = listOf(spec.constraints).filter(({ region }) => !region?.cells);
  const key = JSON.stringify([tab, facts, fault, unused, { ...spec, constraints, blocked: undefined }]);
  if (key !== panelKey || !["Tiles", "Sockets"].includes(tab)) showPanel();
  panelKey = key;
}

/** After the event has had its effect. */
function release() {
  setTimeout(() => {
    isBusy = false;
    if (isStale) showPanel();
  });
}

function showHeader() {
  byId("name").textContent = state.name;
  document.title = `${state.name} · nutwfc studio`;
  byId("unsaved").hidden = !isUnsaved();
  byId("conflict").hidden = !state.conflict;
  byId("conflict-words").textContent = state.conflict;
  byId("options").textContent = Object.keys(state.options).length ? `Options (${Object.keys(state.options).length})…` : "Options…";
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
}

/** @param {KeyboardEvent} event */
function press(event) {
  const [key, target] = [event.key.toLowerCase(), /** @type {HTMLElement} */ (event.target)];
  const takesKey = target.matches("textarea, select, input:not([type=checkbox], [type=range])") || (key === " " && target.matches("button, input"));
  const action = event.ctrlKey || event.metaKey ? COMMANDS[key] : takesKey || event.altKey ? undefined : KEYS[key];
  if (!action || target.closest("dialog")) return;
  event.preventDefault();
  // A field gives its value when it loses the focus, and a command must go by that value.
  if (takesKey && target.matches("input")) {
    target.blur();
    target.focus();
  }
  action(event.shiftKey);
}

addEventListener("unhandledrejection", (event) => notify(event.reason.message));
addEventListener("error", (event) => notify(event.message));
addEventListener("beforeunload", (event) => hasChanges() && event.preventDefault());
addEventListener("keydown", press);
for (const name of ["pointerdown", "input"]) byId("panels").addEventListener(name, () => (isBusy = true));
for (const name of ["change", "focusout"]) byId("panels").addEventListener(name, () => byId("panels").matches(":active") || release());
addEventListener("pointerup", release);
Object.entries({ open: openArt, undo, redo, save: () => save(), options: editOptions, export: exportResult, "take-disk": takeDisk, "keep-mine": () => save(true) })
  .forEach(([id, action]) => (byId(id).onclick = action));
setUpOpen();
setUpSamples();
setUpStage();
setUpTerrain();
setUpRun();
setUpText();
setUpWhy();
watch(["facts", "fault", "isSolving", "unused", "explanation"], () => state.isSolving || showPanelUnlessSame());
watch(["tab", "tile", "symbol", "orientation", "sample", "sampleArt", "previews"], showPanel);
watch(["name", "text", "base", "conflict", "options", "seed", "locked", "map", "savedView", "request"], showHeader);

const { document: opened, types, options: optionFields } = await ask("open");
const { name, path, text, drafts } = opened.examples ? await ask("choose", { example: await chooseExample(opened.examples) }) : opened;
update({ types, optionFields, name, path });
await openDocument(text);
setUpDrafts(drafts);
followDisk();
