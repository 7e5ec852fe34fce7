// Compresses and decompresses whole files.

import { byId, inBytes, onFile, save, wordsFor } from "./dom.js";
import { Engine } from "./engine.js";
import { HexDump } from "./hex.js";

const format = byId("format", HTMLSelectElement);
const level = byId("level", HTMLSelectElement);
const progress = byId("progress", HTMLProgressElement);
const outcome = byId("outcome", HTMLElement);
const download = byId("download", HTMLButtonElement);
const packer = new Engine();
const fileDump = new HexDump(byId("file-dump", HTMLElement));

/** @type {File | null} */
let chosen = null;
let clock = 0;

/**
 * @param {string} message
 * @param {"working" | "done" | "failed"} state
 */
function report(message, state) {
  clearInterval(clock);
  outcome.textContent = message;
  outcome.className = state === "failed" ? "wrong-answer" : "";
  byId("running", HTMLElement).hidden = state !== "working";
  download.hidden = state !== "done";
}

/** @param {string} name */
function unpackedName(name) {
  const plain = name.replace(/(?<=.)\.(bwc|bz2)$|(?<=.)\.(tbz2?)$/i, (_, __, tar) =>
    tar ? ".tar" : "",
  );
  return plain === name ? `${name}.out` : plain;
}

/**
 * Progress comes a block at a time, so the seconds show that a long block is still at work.
 * @param {number} size
 */
function showProgress(size) {
  const start = performance.now();
  let done = 0;
  const show = () => {
    const seconds = Math.floor((performance.now() - start) / 1000);
    const percent = Math.floor((100 * done) / (size || 1));
    byId("how-far", HTMLElement).textContent = `${percent} % of ${inBytes(size)}, ${seconds} s`;
    if (done) progress.value = done / size;
  };
  progress.removeAttribute("value");
  packer.onProgress = (bytes) => {
    done = bytes;
    show();
  };
  clock = setInterval(show, 250);
  show();
}

/** @param {"compress" | "decompress"} kind */
async function run(kind) {
  const file = chosen;
  if (!file) return;
  const packs = kind === "compress";
  const name = packs ? `${file.name}.${format.value}` : unpackedName(file.name);
  packer.stop();
  fileDump.clear();
  report(`${packs ? "Compressing" : "Decompressing"} ${file.name}…`, "working");
  showProgress(file.size);
  try {
    const settings = { format: format.value, level: Number(level.value) || null };
    const { answer, warning } = await packer.bytes({ kind, ...settings }, file);
    report(
      `${file.name}: ${inBytes(file.size)} became ${inBytes(answer.size)}. ${warning}`,
      "done",
    );
    download.textContent = `Download ${name}`;
    download.onclick = () => save(answer, name);
    fileDump.show({ kind: "dump-file" }, packs ? answer : file);
  } catch (error) {
    report(`${file.name}: ${wordsFor(error)}`, "failed");
    if (!packs) fileDump.show({ kind: "dump-file" }, file);
  }
}

onFile(
  byId("pack-file", HTMLInputElement),
  (file) => {
    chosen = file;
    byId("actions", HTMLFieldSetElement).disabled = false;
    run(unpackedName(file.name) === `${file.name}.out` ? "compress" : "decompress");
  },
  (message) => {
    packer.stop();
    fileDump.clear();
    report(message, "failed");
  },
);
byId("compress", HTMLElement).addEventListener("click", () => run("compress"));
byId("decompress", HTMLElement).addEventListener("click", () => run("decompress"));
byId("cancel", HTMLElement).addEventListener("click", () => {
  packer.stop();
  report("Stopped.", "failed");
});
