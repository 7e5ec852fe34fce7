// The messages between the page, its workers and `lab::page`.

type Direction = "encode" | "decode";

interface Example {
  recipe: string;
  direction: Direction;
  file: string | null;
  pattern: string;
}

type Question =
  | { kind: "stages" }
  | { kind: "recipe-of"; file: string }
  | { kind: "explain"; example: Example; width: number }
  | { kind: "judge"; example: Example }
  | { kind: "frame"; example: Example; stage: number; step: number; width: number }
  | { kind: "output"; example: Example; stage: number }
  | { kind: "dump-stage"; example: Example; stage: number; start: number }
  | { kind: "dump-file"; start: number }
  | { kind: "compress"; format: string; level: number | null }
  | { kind: "decompress" };

interface Answers {
  stages: { name: string; summary: string }[];
  "recipe-of": string | null;
  explain: Overview;
  judge: { html: string };
  frame: { html: string };
  "dump-stage": Dump;
  "dump-file": Dump;
}

interface Overview {
  source: string;
  direction: Direction;
  stages: Stage[];
  result: { title: string; content: string; note: string } | null;
  html: string;
  error: string | null;
}

interface Stage {
  name: string;
  summary: string;
  bytes: number;
  /** The name under which its output is downloaded. */
  file: string;
  scenes: { title: string; start: number; end: number }[];
  html: string;
}

/** One screen of bytes. A field's `start` and `end` count from the start of the file. */
interface Dump {
  title: string;
  length: number;
  start: number;
  screen: number;
  bytes: number[];
  fields: { start: number; end: number; text: string }[];
}

/** The code comes once, with a worker's first job. */
interface Job {
  code: Uint8Array<ArrayBuffer> | null;
  sources: Blob[];
}

interface Reply {
  answer: Blob;
  warning: string;
}

type News = { done: number } | { error: string } | Reply;
