import { byId, Trouble } from "./dom.js";

const CODE = Uint8Array.from(atob(byId("code", HTMLScriptElement).text), (it) => it.charCodeAt(0));
const WORKER = URL.createObjectURL(
  new Blob([byId("worker", HTMLScriptElement).text], { type: "text/javascript" }),
);

/**
 * A worker for one part of the page. Only the newest question matters there, so the promise for
 * an older one never settles.
 */
export class Engine {
  /** @type {Worker | null} */
  #worker = null;
  /** @type {(() => void) | null} */
  #newest = null;
  #isBusy = false;
  /** Hears how many bytes of the input are done. */
  onProgress = (/** @type {number} */ _done) => {};

  /**
   * @param {Question} question
   * @param {Blob[]} inputs
   * @returns {Promise<Reply>}
   */
  bytes(question, ...inputs) {
    return new Promise((resolve, reject) => {
      /** @param {News} report */
      const hear = (report) => {
        if ("done" in report) return this.onProgress(report.done);
        this.#isBusy = false;
        if (this.#newest !== start) this.#newest?.();
        else if ("error" in report) reject(new Trouble(report.error));
        else resolve(report);
      };
      const start = () => {
        /** @type {Job} */
        const job = {
          code: this.#worker ? null : CODE,
          sources: [new Blob([JSON.stringify(question)]), ...inputs],
        };
        this.#isBusy = true;
        this.#worker ??= new Worker(WORKER);
        this.#worker.onmessage = ({ data }) => hear(data);
        this.#worker.onerror = () => hear({ error: "the browser could not run a worker" });
        this.#worker.postMessage(job);
      };
      this.#newest = start;
      if (!this.#isBusy) start();
    });
  }

  /**
   * @template {keyof Answers} Kind
   * @param {Question & {kind: Kind}} question
   * @param {Blob[]} inputs
   * @returns {Promise<Answers[Kind]>}
   */
  async ask(question, ...inputs) {
    const reply = this.bytes(question, ...inputs);
    const asked = this.#newest;
    const text = await (await reply).answer.text();
    return asked === this.#newest ? JSON.parse(text) : new Promise(() => {});
  }

  /** Gives up on the question in hand. */
  stop() {
    this.#newest = null;
    if (!this.#isBusy) return;
    this.#worker?.terminate();
    [this.#worker, this.#isBusy] = [null, false];
  }
}
