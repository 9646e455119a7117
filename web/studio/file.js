// The document on the disk: the problem's file, and its map beside it.

import { ask } from "./api.js";
import { setText } from "./document.js";
import { notify } from "./dom.js";
import { change, currentView, inTurn, viewKey } from "./history.js";
import { state, update, watch } from "./state.js";

const POLL_MILLISECONDS = 800;
/** How long a save waits for the map of the last edit. */
const WAIT_MILLISECONDS = 2000;
/** When each file that the problem names was last changed. @type {Record<string, string | null>} */
let stamps = {};
/** The stamp of the map's file when it was last looked at, and whether it could be read. @type {{ stamp: string | null, isRead: boolean }} */
let mapFile = { stamp: null, isRead: true };
/** The last solve that only followed the disk, and the view that it left. @type {{ request?: import("./state.js").Request, view?: string }} */
const followed = {};

const hasOwnChanges = () => state.text !== state.base || ![state.savedView, followed.view].includes(viewKey());

/** The map that follows from the disk is no change of the user's, and needs saving only if it replaces a saved one. */
function noteMap() {
  if (state.request !== followed.request) return;
  followed.view = viewKey();
  if (!mapFile.stamp || !mapFile.isRead) update({ savedView: followed.view });
}

/** Unless it is forced, it never writes over what another program has saved. */
export function save(force = false) {
  return inTurn(async () => {
    for (let waited = 0; state.isSolving && waited < WAIT_MILLISECONDS; waited += 10) await new Promise((resolve) => setTimeout(resolve, 10));
    const [text, view] = [state.text, currentView()];
    const seen = { base: state.base, map_stamp: mapFile.isRead ? mapFile.stamp : null };
    const { objection, base, mapStamp } = await ask("save", { text, view, seen, force });
    if (objection) return update({ conflict: objection });
    mapFile = { stamp: mapStamp, isRead: true };
    // The user may have typed on meanwhile.
    update({ text: state.text === text ? base : state.text, base, savedView: viewKey(view), conflict: null });
    notify(`Saved ${state.path}, and its map`);
  });
}

/** The document that the disk has. What that lacks stays as it is, and the text is then `draft`. @param {string} draft */
async function fromDisk(draft) {
  const { disk, view = currentView(), mapStamp, mapFault } = await ask("load");
  mapFile = { stamp: mapStamp, isRead: !mapFault };
  if (mapFault) notify(`The saved map cannot be opened: ${mapFault}`);
  const request = /** @type {import("./state.js").Request} */ ({ mode: "restore" });
  followed.request = request;
  return { ...view, text: disk ?? draft, base: disk, savedView: viewKey(view), conflict: null, request };
}

/** @param {string} draft  The text to begin with, if there is no file yet. */
export async function openDocument(draft) {
  watch(["map"], noteMap);
  update(await fromDisk(draft));
}

/** Undo brings back the page's own document. */
export const takeDisk = () => inTurn(async () => change(await fromDisk(state.text)));

/** Follows the file, its map, and the files that it names. */
export async function followDisk() {
  await inTurn(async () => {
    // The page says so itself if the studio has stopped.
    const now = await ask("poll").catch((error) => (state.isStopped ? undefined : Promise.reject(error)));
    if (!now) return;
    if (Object.entries(now.stamps).some(([file, stamp]) => file in stamps && stamps[file] !== stamp)) update({ request: { mode: "keep" } });
    stamps = now.stamps;
    const hasNewMap = now.mapStamp !== null && now.mapStamp !== mapFile.stamp;
    const isClean = !hasOwnChanges();
    if (hasNewMap && isClean) return change(await fromDisk(state.text));
    if (now.disk === state.base) return;
    if (now.disk !== null && now.disk !== state.text) {
      if (!isClean) return update({ conflict: `${state.name} has been changed in another program or tab.` });
      setText(now.disk);
      followed.request = state.request;
    }
    update({ base: now.disk, conflict: null });
  });
  setTimeout(followDisk, POLL_MILLISECONDS);
}
