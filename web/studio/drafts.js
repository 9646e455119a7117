// Unsaved changes outlive the page and the server: each page keeps a draft on the disk, which the next one offers.

import { ask } from "./api.js";
import { byId, make } from "./dom.js";
import { canRedo, canUndo, change, currentView, inTurn, isUnsaved } from "./history.js";
import { state, watch } from "./state.js";

/** The draft is written once the changes have paused for this long. */
const PAUSE_MILLISECONDS = 300;
let timer = 0;
let hasDraft = false;

/** Whether the user has made changes that closing the page would drop. */
export const hasChanges = () => isUnsaved() && (canUndo() || canRedo());

async function writeDraft(keepalive = false) {
  clearTimeout(timer);
  timer = 0;
  if (state.isStopped) return;
  const hadDraft = hasDraft;
  hasDraft = hasChanges();
  if (hasDraft) await ask("keep-draft", { draft: { text: state.text, base: state.base }, view: currentView() }, keepalive);
  else if (hadDraft) await ask("discard-draft", { of: state.page }, keepalive);
}

/** Offers the first, and then each of the others. @param {{ page: number, milliseconds: number }[]} drafts */
function offer([first, ...others]) {
  byId("draft").hidden = !first;
  if (!first) return;
  const discard = async () => {
    await ask("discard-draft", { of: first.page });
    offer(others);
  };
  byId("draft-time").textContent = new Date(first.milliseconds).toLocaleString();
  byId("discard-draft").onclick = () => inTurn(discard);
  byId("take-draft").onclick = () => inTurn(async () => {
    const { draft, view } = await ask("load-draft", { of: first.page });
    change({ ...draft, ...view, request: { mode: "restore" } });
    await writeDraft();
    await discard();
  });
}

/** What is typed once the studio has stopped is in no draft. */
function downloadText() {
  make("a", { href: `data:text/plain;charset=utf-8,${encodeURIComponent(state.text)}`, download: state.name }).click();
}

/** @param {{ page: number, milliseconds: number }[]} drafts  Those that other pages have left, from the newest. */
export function setUpDrafts(drafts) {
  offer(drafts);
  watch(["text", "base", "seed", "options", "locked", "map", "savedView"], () => {
    clearTimeout(timer);
    timer = setTimeout(() => inTurn(writeDraft), PAUSE_MILLISECONDS);
  });
  watch(["isStopped"], () => (byId("stopped").hidden = !state.isStopped));
  byId("download").onclick = downloadText;
  // A last draft needs the page's map, so the server is then not told to forget it.
  addEventListener("pagehide", () => (timer ? writeDraft(true) : ask("close", {}, true)).catch(() => {}));
}
