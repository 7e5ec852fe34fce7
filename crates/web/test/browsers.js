// Opens the built page as a file in real browsers, and acts on it as a user would.
//
// `BROWSERS` lists those to use, `CHROMIUM` and `FIREFOX` name their programs, `BWC_PAGE` names the
// page, and `SCREENSHOTS` a folder for pictures.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
const ADDRESS = pathToFileURL(process.env.BWC_PAGE ?? join(TARGET, "web/index.html")).href;
const PATIENCE = 60_000;

const scratch = mkdtempSync(join(tmpdir(), "bwc-page-"));
const downloads = join(scratch, "downloads");
mkdirSync(downloads);

function onPath(...names) {
  const folders = process.env.PATH.split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Neither browser may look up a host, not even for its own updates. */
const LAUNCH = {
  chromium: {
    browser: "chrome",
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    // Its sandbox refuses to start as root, which CI is.
    args: ["--no-sandbox", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"],
    downloadBehavior: { policy: "allow", downloadPath: downloads },
  },
  firefox: {
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
    extraPrefsFirefox: {
      "network.dns.disabled": true,
      "network.proxy.type": 0,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
      "browser.download.alwaysOpenPanel": false,
    },
  },
};

/** The page in one browser. */
class User {
  faults = [];
  #visits = 0;

  static async start(name) {
    const user = Object.assign(new User(), { name, browser: await puppeteer.launch(LAUNCH[name]) });
    const page = await user.browser.newPage();
    page.setDefaultTimeout(PATIENCE);
    page.on("pageerror", (error) => user.faults.push(error.message));
    page.on("console", (it) => it.type() === "error" && user.faults.push(it.text()));
    page.on("request", (it) => /^(file|blob|data):/.test(it.url()) || user.faults.push(it.url()));
    return Object.assign(user, { page });
  }

  async visit(example = {}, width = 1280) {
    await this.page.setViewport({ width, height: 720 });
    await this.page.goto(`${ADDRESS}?${this.#visits++}#${new URLSearchParams(example)}`);
    await this.until(() => document.querySelector("#position:not(:empty), #trouble:not(:empty)"));
  }

  /** Waits until `holds`, which runs in the page, is true. */
  async until(holds, ...values) {
    const check = `Boolean((${holds})(...${JSON.stringify(values)}))`;
    for (const start = Date.now(); !(await this.page.evaluate(check)); await sleep(25)) {
      assert.ok(Date.now() - start < PATIENCE, `never true: ${holds} ${values}`);
    }
  }

  /** Waits until a visible element has these words in it. */
  sees(selector, words) {
    const holds = (selector, words) =>
      [...document.querySelectorAll(selector)].some(
        (it) => it.checkVisibility() && it.textContent.includes(words),
      );
    return this.until(holds, selector, words);
  }

  texts(selector) {
    return this.page.$$eval(selector, (all) => all.map((it) => it.textContent));
  }

  value(selector) {
    return this.page.$eval(selector, (field) => field.value);
  }

  isShown(selector) {
    return this.page.$eval(selector, (it) => it.checkVisibility());
  }

  fill(selector, value) {
    const enter = (field, value) => {
      field.value = value;
      field.dispatchEvent(new Event(field.tagName === "SELECT" ? "change" : "input"));
    };
    return this.page.$eval(selector, enter, value);
  }

  async press(selector, key) {
    await this.page.focus(selector);
    await this.page.keyboard.press(key);
  }

  async scene(title, caption) {
    const index = (await this.texts("#scenes button")).indexOf(title);
    await this.page.click(`#scenes button:nth-child(${index + 1})`);
    await this.sees("#frame", caption);
  }

  /** Chooses a real file, and returns its path. */
  async open(picker, name, bytes) {
    const path = join(mkdtempSync(join(scratch, "file-")), name);
    writeFileSync(path, bytes);
    await (await this.page.$(picker)).uploadFile(path);
    return path;
  }

  /** Presses `button`, which must save a file under the name that it shows. */
  async download(button) {
    const [label] = await this.texts(button);
    const path = join(downloads, label.replace("Download ", ""));
    await this.page.click(button);
    // Firefox makes an empty file first. Chromium drops downloads that come faster than ten a second.
    const start = Date.now();
    do {
      assert.ok(Date.now() - start < PATIENCE, `${path} never came`);
      await sleep(120);
    } while (!existsSync(path) || !readFileSync(path).length);
    const bytes = readFileSync(path);
    rmSync(path);
    return bytes;
  }

  async picture(name, options = { fullPage: true }) {
    const folder = process.env.SCREENSHOTS;
    if (folder) await this.page.screenshot({ path: join(folder, `${name}.png`), ...options });
  }
}

const users = new Map();

after(async () => {
  for (const user of users.values()) await user.browser.close();
  rmSync(scratch, { recursive: true });
});

/** A test for each browser. An error in the page, or a request that leaves it, fails the test. */
export function inPage(title, body) {
  for (const name of process.env.BROWSERS?.split(",") ?? Object.keys(LAUNCH)) {
    test(`${name}: ${title}`, async () => {
      if (!users.has(name)) users.set(name, await User.start(name));
      const user = users.get(name);
      await body(user);
      assert.deepEqual(user.faults.splice(0), []);
      assert.doesNotMatch(await user.page.$eval("main", (it) => it.textContent), /Error|Exception/);
    });
  }
}
