// Sending the files that were chosen or dropped. The server keeps them in memory until the user has named their folder.

import { ask } from "./api.js";

/** @typedef {{ name: string, file: File }} Chosen  Its name has its folders, with `/` after each. */

/** In base 64, this is well within the limit on one request. */
const PART_BYTES = 3 << 20;

/** @param {FileList} files @returns {Chosen[]} */
export const chosenFrom = (files) => [...files].map((file) => ({ name: file.webkitRelativePath || file.name, file }));

/** @param {FileSystemEntry} entry @returns {Promise<Chosen[]>} */
async function filesIn(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  // A folder gives its entries a few at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found;
    found.push(...(await Promise.all(entries.map(filesIn))).flat());
  }
}

/** It must be called while the drop is being handled. @param {DataTransfer} dropped @returns {Promise<Chosen[]>} */
export async function droppedFrom(dropped) {
  const entries = [...dropped.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length > 0 ? (await Promise.all(entries.map(filesIn))).flat() : chosenFrom(dropped.files);
}

/** @param {Blob} blob @returns {Promise<string>} */
function inBase64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

/**
 * Sends those that are art, and gives how many that was. If all lie in one folder, they are sent without it, and its name is given.
 * @param {Chosen[]} chosen @param {{ mostBytes: number, mostFiles: number }} limits @param {(words: string) => void} tell
 */
export async function send(chosen, { mostBytes, mostFiles }, tell) {
  const top = chosen[0]?.name.split("/")[0];
  const folder = chosen.every(({ name }) => name.startsWith(`${top}/`)) ? top : undefined;
  const named = chosen.map(({ name, file }) => ({ name: folder ? name.slice(folder.length + 1) : name, file }));
  const { wanted, advice } = await ask("opening", { step: "offer", names: named.map(({ name }) => name) });
  const files = named.filter((_, index) => wanted[index]);
  if (files.length === 0) throw new Error(advice ?? "None of that is a picture, a model, or a Tiled map or tile set.");
  const bytes = files.reduce((sum, { file }) => sum + file.size, 0);
  if (bytes > mostBytes || files.length > mostFiles) {
    throw new Error(`That is ${Math.ceil(bytes / 2 ** 20)} MiB in ${files.length} files, which is past the limit. Choose fewer, or start the studio in their folder.`);
  }
  for (const [index, { name, file }] of files.entries()) {
    tell(`Reading ${index + 1} of ${files.length}…`);
    for (let offset = 0; offset === 0 || offset < file.size; offset += PART_BYTES) {
      await ask("opening", { step: "send", name, offset, part: await inBase64(file.slice(offset, offset + PART_BYTES)) });
    }
  }
  return { folder, count: files.length, advice };
}
