/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new TypeError(`the page lacks #${id}`);
  return element;
}

/**
 * Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** A failure whose message is written for the user. */
export class Trouble extends Error {}

/** @param {unknown} error A browser's own exceptions mean nothing to a student. */
export const wordsFor = (error) =>
  error instanceof Trouble ? error.message : "the browser could not finish this; reload the page";

/**
 * A browser refuses to read a file that has changed since it was chosen, as it will have if the
 * student runs the program again. So a file is copied at once, unless it is too large for that.
 * @param {File} file
 */
async function snapshot(file) {
  const isSmall = file.size <= 64 << 20;
  const bytes = await file.slice(0, isSmall ? file.size : 1).arrayBuffer();
  return isSmall ? new File([bytes], file.name) : file;
}

/**
 * Calls `take` with each file that is chosen in `picker` or dropped on its section.
 * @param {HTMLInputElement} picker
 * @param {(file: File) => void} take
 * @param {(message: string) => void} refuse
 */
export function onFile(picker, take, refuse) {
  const zone = picker.closest("section") ?? picker;
  const open = (/** @type {File} */ file) =>
    snapshot(file).then(take, () => refuse(`${file.name} could not be read. Open it again.`));
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    // The same file may be chosen again, once it has been changed.
    picker.value = "";
    if (file) open(file);
  });
  zone.addEventListener("dragover", (event) => event.preventDefault());
  zone.addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
    if (entries.find(Boolean)?.isDirectory) refuse(`${file.name} is a folder. Drop one file.`);
    else open(file);
  });
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function save(blob, name) {
  // With no type, a browser may guess one and change the name to suit.
  const href = URL.createObjectURL(new Blob([blob], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {number} count */
export const inBytes = (count) => `${count.toLocaleString("en")} byte${count === 1 ? "" : "s"}`;
