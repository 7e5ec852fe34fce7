import { make, wordsFor } from "./dom.js";
import { Engine } from "./engine.js";

const LINE = 8;
/** @type {Record<string, number>} */
const MOVES = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -LINE, ArrowDown: LINE };

/** A hex dump, a screen at a time, in which pointing at a byte shows its fields. */
export class HexDump {
  #engine = new Engine();
  #root;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
  }

  clear() {
    this.#engine.stop();
    this.#root.replaceChildren();
  }

  /**
   * @param {{kind: "dump-file"} | {kind: "dump-stage", example: Example, stage: number}} subject
   * @param {Blob} input
   * @param {number | null} offset The byte that the keyboard has moved to.
   */
  async show(subject, input, offset = null) {
    try {
      const dump = await this.#engine.ask({ ...subject, start: offset ?? 0 }, input);
      this.#draw(dump, offset, (next) => this.show(subject, input, next));
    } catch (error) {
      const note = `There is no hex dump: ${wordsFor(error)}.`;
      this.#root.replaceChildren(make("p", { className: "note" }, note));
    }
  }

  /**
   * @param {Dump} dump
   * @param {number | null} offset
   * @param {(offset: number) => void} turnTo
   */
  #draw({ title, length, start, screen, bytes, fields }, offset, turnTo) {
    let current = start;
    const meaning = make("p", { className: "meaning", ariaLive: "polite" });
    const fieldsAt = (/** @type {number} */ at) =>
      fields.filter((it) => it.start <= at && at < it.end);
    const point = (/** @type {number} */ at) => {
      const found = fieldsAt(at);
      current = at;
      cells.forEach((cell, index) => {
        const isKin = fieldsAt(start + index).some((field) => found.includes(field));
        cell.className = start + index === at ? "tile focus" : isKin ? "tile done" : "tile";
      });
      const texts = found.length ? found.map((field) => field.text) : ["in no field"];
      meaning.replaceChildren(
        make("b", {}, `Byte ${at}`),
        ...texts.map((it) => make("span", {}, it)),
      );
    };
    const cells = bytes.map((byte, index) => {
      const letter = make("small", {}, byte > 32 && byte < 127 ? String.fromCharCode(byte) : "·");
      const onpointerenter = () => point(start + index);
      return make("span", { onpointerenter }, byte.toString(16).padStart(2, "0"), letter);
    });
    const label = "Hex dump. The arrow keys move from byte to byte.";
    const lines = make("div", { className: "hex", tabIndex: 0, role: "group", ariaLabel: label });
    for (let at = 0; at < cells.length; at += LINE) {
      const number = make("span", { className: "label" }, `${start + at}`);
      lines.append(make("div", {}, number, ...cells.slice(at, at + LINE)));
    }
    lines.onkeydown = (event) => {
      const next = current + (MOVES[event.key] ?? 0);
      if (next === current || next < 0 || next >= length) return;
      event.preventDefault();
      if (next >= start && next < start + bytes.length) point(next);
      else turnTo(next);
      cells[current - start]?.scrollIntoView({ block: "nearest" });
    };
    /** @type {[string, number][]} */
    const turns = [
      ["First", 0],
      ["Earlier", start - screen],
      ["Later", start + screen],
      ["Last", length - 1],
    ];
    const buttons = turns.map(([text, to]) => {
      const disabled = to < 0 || to >= length || (to >= start && to < start + screen);
      return make("button", { disabled, onclick: () => turnTo(to) }, text);
    });
    const pager = make("div", { className: "row", hidden: length <= screen }, ...buttons);
    const heading = make("p", {}, `${title}. Point at a byte to see its field.`);
    this.#root.replaceChildren(heading, make("div", { className: "dump" }, lines, meaning), pager);
    if (bytes.length) point(offset ?? start);
    if (offset !== null) lines.focus();
  }
}
