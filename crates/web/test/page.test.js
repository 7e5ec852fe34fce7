// The built page in Chromium and Firefox, against the golden files.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inPage, ROOT } from "./browsers.js";

const golden = (name) => readFileSync(join(ROOT, "testdata/reference", name));
const row = (first, column) => Buffer.from(`\0\0\0${String.fromCharCode(first)}${column}`);
const PARAGRAPH =
  "It was the best of times, it was the worst of times; Quickly, Zed & Jo vexed 1,234 big " +
  'dwarfs (who knew?) by jumping OVER #5: "PHLEGM" costs $6.78!\nFIX 90% NOW.';

async function packed(user, name, bytes) {
  await user.open("#pack-file", name, bytes);
  await user.sees("#outcome", `${name}: ${bytes.length.toLocaleString("en")} bytes became`);
  return user.download("#download");
}

inPage("every stage gives the golden bytes, both ways", async (user) => {
  await user.visit();
  const names = readdirSync(join(ROOT, "testdata/reference"));
  const goldens = names.filter((name) => /^(prose\.txt|all-bytes\.bin)\./.test(name));
  assert.ok(goldens.length >= 16);
  for (const name of goldens) {
    // The name of an encoded file sets the recipe, which then stays for the plain file.
    const input = name.match(/^[^.]+\.[^.]+/)[0];
    for (const [given, made] of [
      [name, input],
      [input, name],
    ]) {
      await user.open("#input-file", given, golden(given));
      await user.until(
        (it) => document.querySelector("#save-result").textContent === it,
        `Download ${made}`,
      );
      assert.deepEqual(await user.download("#save-result"), golden(made));
    }
  }
});

inPage("the rotations sort, the list moves and the trie grows, by keyboard", async (user) => {
  await user.visit();
  await user.press("#next", "ArrowRight");
  await user.sees("#frame", "by their first 1 byte.");
  assert.equal((await user.texts("#frame .focus")).join(""), "!AAAAABBCDRR");
  await user.scene("Find first", "in row 3");
  assert.equal((await user.texts("#frame .strip .tile")).join(""), "ARD!RCAAAABB");
  await user.press("#next", "ArrowRight");
  await user.sees("#frame", "Read \\x00. It is in position 0");
  await user.press("#next", "ArrowLeft");
  await user.sees("#frame", "in row 3");

  await user.visit({ text: "CAAABCCCACCF", recipe: "mtf:alphabet=ABCDEF", step: 12 });
  const strips = ["CAAABCCCACCF", "C0A1B2D3E4F5", "F0C1A2B3D4E5", "210022002105"];
  assert.deepEqual(await user.texts("#frame .strip div"), strips);

  await user.visit({ recipe: "huff" });
  for (let tries = 6; tries > 0; tries--) {
    await user.sees("#position", `Step ${7 - tries} of`);
    assert.equal((await user.texts("#frame svg")).length, tries);
    await user.press("#next", "Enter");
  }
});

inPage("a typed first and column are walked along next[], and searched", async (user) => {
  await user.visit({ text: ' 3, "ARD!RCAAAABB"', decode: 1 });
  assert.deepEqual(await user.texts("#result-content"), ["ABRACADABRA!"]);
  await user.scene("Walk", "Then go to row next[3] = 7");
  const next = (await user.texts("#frame tr td.tile:nth-child(14)")).map(Number);
  assert.deepEqual(next, [3, 0, 6, 7, 8, 9, 10, 11, 5, 2, 1, 4]);
  await user.scene("Search", "The next byte is R");
  await user.page.type("#pattern", "BRA");
  await user.sees("#frame .strip", "BRA");
  await user.press("#step", "End");
  await user.sees("#frame", "Rows that start with BRA: 6 to 7. BRA occurs 2 times");
  await user.fill("#text", "12 ARD!RCAAAABB");
  await user.sees("#trouble", "first = 12 is out of range");
  assert.ok(!(await user.isShown("#result")));
});

inPage("the whole result is in view, and a line feed or a cut is pointed out", async (user) => {
  await user.visit({ text: PARAGRAPH, recipe: "Huffman + | MoveToFront + | BurrowsWheeler +" });
  assert.deepEqual(await user.texts("#result-content"), [PARAGRAPH]);
  assert.equal(await user.value("#direction"), "decode");

  await user.visit();
  const height = () => user.page.$eval("#text", (box) => box.clientHeight);
  const before = await height();
  await user.press("#text", "End");
  await user.press("#text", "Enter");
  await user.sees("#result-title", "20 bytes");
  assert.ok((await height()) > before);
  await user.page.click("#remove-line-end");
  await user.sees("#result-title", "19 bytes");
  assert.ok(!(await user.isShown("#line-end")));

  await user.fill("#recipe", "mtf");
  await user.open("#input-file", "long", Buffer.alloc(2 << 20, "ab"));
  await user.sees("#result-note", "only the first 1,048,576 bytes");
  await user.sees("#save-result", "first-1-MiB-of-long.mtf");
});

inPage("pointing at a byte shows its field", async (user) => {
  await user.visit();
  await user.sees("#stage-dump .meaning", "Byte 0");
  await (await user.page.$$("#stage-dump .tile"))[2].hover();
  await user.sees("#stage-dump .meaning", "Byte 2first = 3");
  assert.equal((await user.texts("#stage-dump .done")).length, 3);
  await user.press("#stage-dump .hex", "ArrowDown");
  await user.sees("#stage-dump .meaning", "Byte 10t[6] = A");
});

inPage("a student's output is compared, and its mistake named", async (user) => {
  await user.visit();
  for (const [yours, ...expected] of [
    [golden("abra.txt.bwt.mtf.huff"), "right output of “Huffman -”, run on the output of"],
    [row(11, "ARD!RCAAAABB"), "first difference is at byte 3", "index[0] in place of first"],
    [golden("abra.txt.mtf"), "right output of “MoveToFront -”"],
    [row(3, "!AAAAABBCDRR"), "the first column in place of the last", "← differs"],
    [Buffer.from(golden("abra.txt.mtf").toString("hex")), "hex digits in place of bytes"],
  ]) {
    await user.open("#yours-file", "out", yours);
    for (const words of expected) await user.sees("#verdict", words);
  }
});

inPage("a file that changes after it was opened does no harm", async (user) => {
  await user.visit();
  const path = await user.open("#yours-file", "out", golden("abra.txt.bwt"));
  await user.sees("#verdict", "This is the right output");
  writeFileSync(path, "");
  await user.fill("#recipe", "huff");
  await user.sees("#verdict", "yours has 16 bytes");

  // One that is too large to be copied.
  const large = await user.open("#pack-file", "large.bz2", Buffer.alloc(65 << 20, "x"));
  await user.sees("#outcome", "not a .bwc or .bz2 file");
  writeFileSync(large, "");
  await user.page.click("#compress");
  await user.sees("#outcome", "has changed or moved since it was opened");
});

inPage("files are compressed and decompressed in both formats", async (user) => {
  await user.visit();
  const long = Buffer.alloc(6e5, golden("prose.txt"));
  await user.fill("#level", "1");
  for (const [format, magic] of [
    ["bwc", "\x89BWC"],
    ["bz2", "BZh1"],
  ]) {
    await user.fill("#format", format);
    const small = await packed(user, "long", long);
    assert.ok(small.toString("latin1").startsWith(magic) && small.length < long.length / 4);
    assert.match((await user.texts("#how-far"))[0], /^100 % of 600,000 bytes/);
    await user.sees("#file-dump .meaning", "Start of a");
    assert.ok(long.equals(await packed(user, `long.${format}`, small)));
    await user.open("#pack-file", `cut.${format}`, small.subarray(0, -9));
    await user.sees("#outcome.wrong-answer", "bwc -dc --recover saves all that can be saved");
    assert.ok(!(await user.isShown("#download")));
  }
  await user.fill("#format", "bwc");
  const flipped = await packed(user, "prose", golden("prose.txt"));
  flipped[flipped.length >> 1] ^= 1;
  await user.open("#pack-file", "flipped.bwc", flipped);
  await user.sees("#outcome.wrong-answer", "bwc --repair -o OUT can mend it");
  // As bzip2 1.0.8 writes it.
  const abra =
    "425a6839314159265359098f708d000001960020003c0010002000212869e8300d59cf825177245385090098f708d0";
  const trailed = Buffer.from(`${abra}ff`, "hex");
  assert.deepEqual(await packed(user, "abra.bz2", trailed), golden("abra.txt"));
  await user.sees("#outcome", "was ignored");
  // A good result that is too long for a hex dump.
  await user.open("#pack-file", "padded.bz2", Buffer.concat([trailed], 17 << 20));
  await user.sees("#file-dump", "There is no hex dump");
  assert.ok(await user.isShown("#download"));
});

inPage("a result that the browser has no room for is said to be too large", async (user) => {
  // Such a browser accepts the blob, and fails when it is read.
  const { identifier } = await user.page.evaluateOnNewDocument(() => {
    const cramped = `{
      const slice = Blob.prototype.slice;
      Blob.prototype.slice = function (start, end) {
        return start < 0 && this.size > 50000 ? null : slice.call(this, start, end);
      };
    }`;
    globalThis.Blob = class extends Blob {
      constructor(parts, options) {
        super(options?.type === "text/javascript" ? [cramped, ...parts] : parts, options);
      }
    };
  });
  await user.visit();
  await user.page.removeScriptToEvaluateOnNewDocument(identifier);
  await user.fill("#level", "1");
  const small = await packed(user, "zeros", Buffer.alloc(60_000));
  await user.open("#pack-file", "zeros.bwc", small);
  await user.sees("#outcome.wrong-answer", "too large for this browser to download");
  assert.ok(!(await user.isShown("#download")));
});

inPage("the address holds the example, and typed text stays text", async (user) => {
  const text = `<img src=x onerror="alert(1)"></textarea>&amp; +é#`;
  await user.visit();
  await user.fill("#text", text);
  await user.fill("#recipe", "words:top=all.lzw");
  await user.until(() => location.hash.endsWith("lzw"));
  await user.page.reload();
  await user.sees("#stages", "words:top=all");
  assert.equal(await user.value("#text"), text);
  await user.open("#input-file", "<img src=y>", text);
  await user.open("#yours-file", "<img src=z>", `${text}${text}`);
  await user.sees("#verdict", "first difference");
  await user.fill("#recipe", "<img>");
  await user.sees("#trouble", "<img");
  assert.deepEqual(await user.texts("img"), []);
  await user.visit({ text: "", stage: 99, step: "x" });
  await user.sees("#frame", "no bytes");
});

inPage("a dropped file becomes the input, and a dropped folder is refused", async (user) => {
  await user.visit();
  const drop = (target, name, isDirectory) => {
    const items = [{ webkitGetAsEntry: () => ({ isDirectory }) }];
    const dataTransfer = { files: [new File(["couscous"], name)], items };
    target.dispatchEvent(Object.assign(new Event("drop", { bubbles: true }), { dataTransfer }));
  };
  await user.page.$eval("#text", drop, "dropped", false);
  await user.sees("#source", "dropped, 8 bytes");
  await user.page.$eval("#own", drop, "hw5", true);
  await user.sees("#verdict", "hw5 is a folder");
});

/** Runs in the page. Lists what is cut off at the side, even by a box that scrolls, or illegible. */
function hardToSee() {
  const wanted =
    "#frame :is(.focus, .leaf.lit, small, text, tr > :last-child), #verdict td:last-child";
  const isCut = (element) => {
    const box = (element.closest(".wide") ?? document.body).getBoundingClientRect();
    const { left, right, height } = element.getBoundingClientRect();
    return left < box.left - 1 || right > box.right + 1 || (element.textContent && height < 9);
  };
  const cut = [...document.querySelectorAll(wanted)].filter(isCut).map((it) => it.outerHTML);
  const { scrollWidth, clientWidth } = document.documentElement;
  return scrollWidth > clientWidth ? ["the page itself", ...cut] : cut;
}

inPage("what a step is about stays in view on a phone and on a desk", async (user) => {
  for (const [name, example] of Object.entries({
    sort: { step: 4 },
    first: { step: 99 },
    walk: { decode: 1, stage: 3, step: 19 },
    search: { decode: 1, stage: 3, step: 29, search: "BRA" },
    deep: { text: `${"abcdefghijklmn\n".repeat(3)}!`, step: 15 },
    list: { stage: 2, step: 7 },
    trie: { text: PARAGRAPH, recipe: "huff", step: 999 },
    interval: { text: PARAGRAPH, recipe: "arith", step: 12 },
    table: { text: PARAGRAPH, recipe: "acb", step: 30 },
  })) {
    for (const width of [360, 1280]) {
      await user.visit(example, width);
      await user.open("#yours-file", "out", row(3, "ARD!RCAABABA"));
      await user.sees("#verdict", "difference");
      await user.picture(`${user.name}-${name}-${width}`);
      assert.deepEqual(await user.page.evaluate(hardToSee), [], `${name} at ${width} px`);
    }
  }
  await user.visit({ step: 4 }, 900);
  if (user.name !== "chromium") return;
  await user.picture("page", { clip: { x: 0, y: 0, width: 900, height: 860 } });
  // Only Chromium can be told to prefer a colour scheme.
  const paper = () => user.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await paper();
  await user.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
  assert.notEqual(await paper(), light);
});
