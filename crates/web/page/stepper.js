// Steps forwards and backwards through the stages of one example.

import { byId, inBytes, make, save, wordsFor } from "./dom.js";
import { Engine } from "./engine.js";
import { HexDump } from "./hex.js";

const slider = byId("step", HTMLInputElement);
const frame = byId("frame", HTMLElement);
const stageButtons = byId("stages", HTMLElement);
const sceneButtons = byId("scenes", HTMLElement);
const frames = new Engine();
const outputs = new Engine();
const stageDump = new HexDump(byId("stage-dump", HTMLElement));

/** @type {{example: Example, input: Blob, stages: Stage[]} | null} */
let film = null;
/** Where we are. `slider` fires `moved` when that changes. */
export const place = { stage: 0, step: 0 };

const lastStep = (/** @type {Stage | undefined} */ stage) => (stage?.scenes.at(-1)?.end ?? 1) - 1;

/** The room for drawings in the panel, which may still be hidden. */
export function room() {
  const padding = Number.parseFloat(getComputedStyle(frame.parentElement ?? frame).paddingLeft);
  return byId("example", HTMLElement).clientWidth - 2 * padding;
}

/** Where a drawing is wider than the panel even so, scrolls to what the step is about. */
function revealFocus() {
  for (const box of frame.querySelectorAll(".wide")) {
    const focus = box.querySelector(".leaf.lit") ?? box.querySelector(".focus, .lit");
    if (!focus) continue;
    const [inner, outer] = [focus.getBoundingClientRect(), box.getBoundingClientRect()];
    box.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
}

/**
 * Makes `button` download the output of a stage.
 * @param {HTMLElement} button
 * @param {number} stage
 */
function offer(button, stage) {
  const name = film?.stages[stage]?.file;
  if (!film || !name) return;
  const { example, input } = film;
  button.textContent = `Download ${name}`;
  button.onclick = () =>
    outputs.bytes({ kind: "output", example, stage }, input).then(
      ({ answer }) => save(answer, name),
      (error) => button.replaceChildren(wordsFor(error)),
    );
}

/**
 * @param {HTMLElement} group
 * @param {number} chosen
 */
function press(group, chosen) {
  for (const [index, button] of [...group.children].entries()) {
    button.ariaPressed = `${index === chosen}`;
  }
}

/** @param {typeof film} next Nothing, if there is nothing to show. */
export function showFilm(next) {
  film = next;
  frames.stop();
  stageDump.clear();
  for (const id of ["film", "bytes"]) byId(id, HTMLElement).hidden = !film?.stages.length;
  if (!film?.stages.length) return;
  const buttons = film.stages.map(({ name, bytes, summary }, index) => {
    const size = make("small", {}, inBytes(bytes));
    return make("button", { title: summary, onclick: () => enter(index, 0) }, `${name} `, size);
  });
  stageButtons.replaceChildren(...buttons);
  offer(byId("save-result", HTMLElement), film.stages.length - 1);
  enter(Math.min(place.stage, film.stages.length - 1), place.step);
}

/**
 * @param {number} index
 * @param {number} step
 */
function enter(index, step) {
  const stage = film?.stages[index];
  if (!film || !stage) return;
  place.stage = index;
  press(stageButtons, index);
  sceneButtons.replaceChildren(
    ...stage.scenes.map(({ title, start }) => make("button", { onclick: () => go(start) }, title)),
  );
  offer(byId("save-stage", HTMLElement), index);
  slider.max = `${lastStep(stage)}`;
  byId("working", HTMLElement).innerHTML = stage.html;
  stageDump.show({ kind: "dump-stage", example: film.example, stage: index }, film.input);
  go(step);
}

/** @param {number} wanted */
async function go(wanted) {
  const stage = film?.stages[place.stage];
  if (!film || !stage) return;
  const step = Math.max(0, Math.min(wanted, lastStep(stage)));
  place.step = step;
  slider.valueAsNumber = step;
  slider.dispatchEvent(new Event("moved"));
  try {
    const { html } = await frames.ask(
      { kind: "frame", example: film.example, ...place, width: room() },
      film.input,
    );
    frame.innerHTML = html;
    revealFocus();
  } catch (error) {
    frame.textContent = wordsFor(error);
  }
  const scene = stage.scenes.findIndex((scene) => step < scene.end);
  press(sceneButtons, scene);
  byId("search", HTMLElement).hidden = stage.scenes[scene]?.title !== "Search";
  byId("position", HTMLElement).textContent = `Step ${step + 1} of ${lastStep(stage) + 1}`;
  byId("caption", HTMLElement).textContent = frame.querySelector("p")?.textContent ?? "";
}

/** @param {-1 | 1} by At either end of a stage, it goes on into the neighbour. */
function move(by) {
  const step = place.step + by;
  if (step < 0) enter(place.stage - 1, Infinity);
  else if (step > lastStep(film?.stages[place.stage])) enter(place.stage + 1, 0);
  else go(step);
}

slider.addEventListener("input", () => go(slider.valueAsNumber));
byId("back", HTMLElement).addEventListener("click", () => move(-1));
byId("next", HTMLElement).addEventListener("click", () => move(1));
addEventListener("keydown", (event) => {
  const isTaken =
    event.target instanceof Element && event.target.closest("input, textarea, select, .hex");
  if (isTaken || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "ArrowLeft") move(-1);
  if (event.key === "ArrowRight") move(1);
});
