// Choosing an example, and exporting.

import { ask } from "./api.js";
import { button, byId, choice, field, heading, hint, make, notify, refill, row } from "./dom.js";
import { openArt } from "./open.js";
import { state } from "./state.js";

const FORMATS = [
  ["png", "Picture (.png)"], ["tmx", "Tiled map (.tmx)"], ["tmj", "Tiled map (.tmj)"], ["glb", "3D scene (.glb)"],
  ["vox", "MagicaVoxel (.vox)"], ["csv", "Table (.csv)"], ["txt", "Text (.txt)"], ["json", "Placements (.json)"],
  ["gif", "Animation (.gif)"], ["html", "Page (.html)"],
];
const dialog = /** @type {HTMLDialogElement} */ (document.getElementById("dialog"));
let format = "";

/** Gives the name of the one that is chosen. @param {{ name: string, about: string | null }[]} examples @returns {Promise<string>} */
export function chooseExample(examples) {
  return new Promise((resolve) => {
    const buttons = examples.map(({ name, about }) =>
      make("button", { id: `example-${name}`, onclick: () => dialog.close(name) }, make("b", {}, about ? name : "blank"), make("span", {}, about ?? "One tile, to go on from.")));
    const own = make("button", { id: "own-art", onclick: openArt }, make("b", {}, "Your own art…"), make("span", {}, "A sprite sheet, a picture, a folder of models, or a Tiled map. You can also drop it here."));
    refill(dialog, heading("Start from"), make("div", { className: "examples" }, own, ...buttons));
    dialog.addEventListener("close", () => resolve(dialog.returnValue || examples[0].name), { once: true });
    dialog.showModal();
  });
}

export function exportResult() {
  format ||= state.frame?.scene?.models ? "glb" : state.facts.tiles.some(({ hasArt }) => hasArt) && !state.frame?.scene?.isSolid ? "tmx" : "png";
  let stem = `${state.name.replace(/\.\w+$/, "")}-${state.seed}`;
  /** @param {string} words @param {boolean} force @returns {void} */
  const show = (words, force) => refill(dialog,
    heading("Export"),
    make("div", { className: "fields" },
      field("export-name", "Name", { value: stem, oninput: () => rename() }, () => {}),
      choice("export-format", "Format", FORMATS, format, (value) => ((format = value), rename()))),
    Object.assign(hint(words), { id: "export-words" }),
    row(Object.assign(button("export-go", force ? "Replace" : "Export", () => write(force)), { className: "primary" }), button("export-cancel", "Cancel", () => dialog.close())));
  const rename = () => {
    stem = byId("export-name").value;
    Object.assign(byId("export-go"), { textContent: "Export", onclick: () => write(false) });
  };
  /** @param {boolean} force @returns {Promise<void>} */
  const write = async (force) => {
    const { existing, written, warnings, error } = await ask("export", { name: `${stem}.${format}`, force }).catch((own) => ({ error: own }));
    if (!written) return show(error?.message ?? `${existing.join(", ")} is there already.`, !error);
    dialog.close();
    notify([`Wrote ${written.join(", ")}`, ...warnings].join(". "));
  };
  show("It is saved beside the problem.", false);
  dialog.showModal();
}
