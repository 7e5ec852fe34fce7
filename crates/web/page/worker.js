// Runs each job in a fresh instance of the WebAssembly, which gives its memory back afterwards.

/** Output is handed to the browser, which may keep it on disk, in pieces of this size. */
const SPILL = 16 << 20;

const CHANGED = "the file has changed or moved since it was opened; open it again";
const TOO_LARGE = "the result is too large for this browser to download; use the bwc command";
const OUT_OF_MEMORY = "the work stopped, most likely because the browser ran out of memory";
const TOO_OLD = "this browser cannot run the page's WebAssembly; try a newer one";

/** @type {WebAssembly.Module} */
let compiled;

/** @param {News} report */
const tell = (report) => postMessage(report);

/** A failure whose message is written for the user. */
class Refusal extends Error {}

/**
 * @param {Blob} blob
 * @param {string} excuse What to say if the browser cannot read it.
 */
function read(blob, excuse) {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch {
    throw new Refusal(excuse);
  }
}

/** @param {Blob[]} sources The request, the input and the student's output. */
function run(sources) {
  const taken = sources.map(() => 0);
  let [answer, message, held, told] = [new Blob(), "", 0, 0];
  /** @type {Uint8Array<ArrayBuffer>[]} */
  let pieces = [];
  /** @type {(at: number, length: number) => Uint8Array<ArrayBuffer>} */
  const view = (at, length) => new Uint8Array(exports.memory.buffer, at >>> 0, length >>> 0);
  const spill = () => {
    [answer, pieces, held] = [new Blob([answer, ...pieces]), [], 0];
    // A browser that has run out of room says so only when the blob is read.
    read(answer.slice(-1), TOO_LARGE);
  };
  /** @type {Record<string, (stream: number, at: number, length: number) => number | void>} */
  const streams = {
    read(stream, at, length) {
      const start = taken[stream] ?? 0;
      const piece = sources[stream]?.slice(start, start + (length >>> 0));
      if (!piece?.size) return 0;
      view(at, length).set(read(piece, CHANGED));
      taken[stream] = start + piece.size;
      return piece.size;
    },
    seek(stream, whence, offset) {
      const origin = [0, taken[stream], sources[stream]?.size][whence] ?? 0;
      taken[stream] = Math.max(0, origin + offset);
      return taken[stream];
    },
    write(stream, at, length) {
      if (stream === 1) {
        message += new TextDecoder().decode(view(at, length));
        return;
      }
      pieces.push(view(at, length).slice());
      held += length;
      if (held >= SPILL) spill();
    },
    progress(done) {
      if (done > told) tell({ done });
      told = done;
    },
  };
  const exports = /** @type {{memory: WebAssembly.Memory, serve: () => number}} */ (
    new WebAssembly.Instance(compiled, { streams }).exports
  );
  if (!exports.serve()) throw new Refusal(message);
  spill();
  tell({ answer, warning: message });
}

addEventListener("message", (/** @type {MessageEvent<Job>} */ { data }) => {
  try {
    if (data.code) compiled = new WebAssembly.Module(data.code);
    run(data.sources);
  } catch (error) {
    if (error instanceof Refusal) tell({ error: error.message });
    else tell({ error: compiled ? OUT_OF_MEMORY : TOO_OLD });
  }
});
