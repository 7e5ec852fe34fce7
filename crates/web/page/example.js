// The example: what is typed or dropped, the address that holds it, and the student's own output.

import { byId, make, onFile, wordsFor } from "./dom.js";
import { Engine } from "./engine.js";
import { place, room, showFilm } from "./stepper.js";

const text = byId("text", HTMLTextAreaElement);
const recipe = byId("recipe", HTMLInputElement);
const direction = byId("direction", HTMLSelectElement);
const pattern = byId("pattern", HTMLInputElement);
const trouble = byId("trouble", HTMLElement);
const verdict = byId("verdict", HTMLElement);
const explainer = new Engine();
const judge = new Engine();
const librarian = new Engine();

/** @type {File | null} */
let dropped = null;
/** @type {File | null} */
let yours = null;
/** A text area turns CRLF into LF, so a link's text is kept as it came until it is edited. */
let typed = "";
/** Whether the direction was set from the name of the last file. */
let isDecodingByName = false;
let addressTimer = 0;
let drawnFor = 0;

/** @returns {[Example, Blob]} */
function current() {
  const way = direction.value === "decode" ? "decode" : "encode";
  const example = /** @type {const} */ ({
    recipe: recipe.value,
    direction: way,
    file: dropped?.name ?? null,
    pattern: pattern.value,
  });
  return [example, dropped ?? new Blob([typed])];
}

/** Fits the box to its text, and points out a line end, which cannot be seen but is encoded. */
function fitText() {
  text.style.height = "auto";
  text.style.height = `${text.scrollHeight + text.offsetHeight - text.clientHeight}px`;
  byId("line-end", HTMLElement).hidden = dropped !== null || !typed.endsWith("\n");
}

async function explain() {
  const [example, input] = current();
  fitText();
  writeAddress();
  compare();
  explainer.stop();
  drawnFor = room();
  /** @type {Overview} */
  const answer = await explainer
    .ask({ kind: "explain", example, width: drawnFor }, input)
    .catch((error) => {
      const nothing = { source: "", stages: [], result: null, html: "" };
      return { ...nothing, direction: example.direction, error: wordsFor(error) };
    });
  direction.value = answer.direction;
  trouble.textContent = answer.error;
  byId("source", HTMLElement).textContent = answer.source;
  byId("summary", HTMLElement).innerHTML = answer.html;
  byId("result", HTMLElement).hidden = !answer.result;
  for (const part of /** @type {const} */ (["title", "content", "note"])) {
    byId(`result-${part}`, HTMLElement).textContent = answer.result?.[part] ?? "";
  }
  showFilm({ example, input, stages: answer.stages });
}

/** @param {string} message */
const complaint = (message) => make("p", { className: "wrong-answer" }, message);

async function compare() {
  if (!yours) return;
  const [example, input] = current();
  const note = `${yours.name}, as it was when you opened it. Open it again after each run.`;
  const name = make("p", { className: "note" }, note);
  verdict.replaceChildren(name, "Comparing…");
  judge.stop();
  try {
    verdict.innerHTML = (await judge.ask({ kind: "judge", example }, input, yours)).html;
    verdict.prepend(name);
  } catch (error) {
    verdict.replaceChildren(name, complaint(`It cannot be compared: ${wordsFor(error)}.`));
  }
}

/** @param {File} file One with a name such as `abra.txt.bwt` is decoded with those stages. */
async function openInput(file) {
  const named = await librarian.ask({ kind: "recipe-of", file: file.name }).catch(() => null);
  if (named) [recipe.value, direction.value] = [named, "decode"];
  else if (isDecodingByName) direction.value = "encode";
  [dropped, text.value, isDecodingByName] = [file, "", named !== null];
  restart();
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const index = (/** @type {string} */ name) =>
    Math.max(0, Math.trunc(Number(given.get(name)) - 1) || 0);
  clearTimeout(addressTimer);
  dropped = null;
  typed = given.get("text") ?? text.defaultValue;
  text.value = typed;
  recipe.value = given.get("recipe") ?? recipe.defaultValue;
  pattern.value = given.get("search") ?? "";
  direction.value = given.has("decode") ? "decode" : "encode";
  Object.assign(place, { stage: index("stage"), step: index("step") });
  explain();
}

/** It waits for a pause, since browsers limit how often the address may change. */
function writeAddress() {
  const given = new URLSearchParams({ ...(dropped ? {} : { text: typed }), recipe: recipe.value });
  if (direction.value === "decode") given.set("decode", "1");
  if (pattern.value) given.set("search", pattern.value);
  if (place.stage) given.set("stage", `${place.stage + 1}`);
  if (place.step) given.set("step", `${place.step + 1}`);
  const before = location.hash;
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    if (location.hash === before) history.replaceState(null, "", `#${given}`);
  }, 300);
}

function restart() {
  Object.assign(place, { stage: 0, step: 0 });
  explain();
}

text.addEventListener("input", () => {
  [dropped, typed] = [null, text.value];
  explain();
});
byId("remove-line-end", HTMLElement).addEventListener("click", () => {
  typed = typed.replace(/(\r?\n)+$/, "");
  text.value = typed;
  explain();
});
recipe.addEventListener("input", restart);
direction.addEventListener("change", restart);
pattern.addEventListener("input", explain);
onFile(byId("input-file", HTMLInputElement), openInput, (message) => {
  trouble.textContent = message;
});
onFile(
  byId("yours-file", HTMLInputElement),
  (file) => {
    yours = file;
    compare();
  },
  (message) => {
    yours = null;
    judge.stop();
    verdict.replaceChildren(complaint(message));
  },
);
addEventListener("resize", () => room() === drawnFor || explain());
byId("step", HTMLElement).addEventListener("moved", writeAddress);
addEventListener("hashchange", readAddress);

readAddress();
new Engine().ask({ kind: "stages" }).then((stages) => {
  const options = stages.map(({ name, summary }) => make("option", { value: name }, summary));
  byId("recipes", HTMLElement).append(...options);
});
