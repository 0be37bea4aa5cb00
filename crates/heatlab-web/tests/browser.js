// The built page in headless Chromium, opened from disk, and the command to compare it with.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { BrowserContextOptions, Page } from "playwright-core" */

export const ROOT = resolve(import.meta.dirname, "../../..");
const TARGET = process.env.CARGO_TARGET_DIR ?? join(ROOT, "target");
const COMMAND = process.env.HEATLAB ?? join(TARGET, "release/heatlab");
export const PAGE = join(TARGET, "heatlab.html");
/** WebAssembly has its own exp and ln, so a fit's last step, and what is differenced from it, differ a little. */
const TOLERANCE = 1e-5;

export const browser = await chromium.launch({
  executablePath: (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync),
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** One visit to the page, with a folder for what is given to it and saved from it. */
export class Visit {
  folder = mkdtempSync(join(tmpdir(), "heatlab-page-"));

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /**
   * Writes a file in the folder, and gives its path.
   * @param {string} name
   * @param {string | Uint8Array} contents
   */
  write(name, contents) {
    writeFileSync(join(this.folder, name), contents);
    return join(this.folder, name);
  }

  /** @param {string[]} words */
  command(...words) {
    return execFileSync(COMMAND, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
  }

  /** @param {string} label */
  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** @param {string} selector */
  text(selector) {
    return this.page.locator(selector).innerText();
  }

  caseText() {
    return this.page.locator("#text").inputValue();
  }

  /** @param {string[]} paths */
  pick(...paths) {
    return this.adding(() => this.field("Choose files").setInputFiles(paths));
  }

  /**
   * Does something that the page takes a moment to notice, such as reading a file, and waits until it has.
   * @param {() => Promise<unknown>} action
   */
  async adding(action) {
    await this.page.evaluate(() => document.body.removeAttribute("data-state"));
    await action();
    await this.page.waitForSelector("body[data-state]");
  }

  /** Waits until the page has finished its work, which must leave it in this state. */
  async settles(state = "current") {
    await this.page.waitForSelector("[data-state=current], [data-state=refused], [data-state=empty]");
    assert.equal(await this.page.getAttribute("body", "data-state"), state, await this.text("#status"));
  }

  /**
   * Presses a button, saves what it downloads in the folder, and gives its text.
   * @param {string} name
   */
  async download(name) {
    // Chromium drops downloads beyond ten in a second.
    await this.page.waitForTimeout(200);
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(name).click()]);
    const path = join(this.folder, download.suggestedFilename());
    await download.saveAs(path);
    return readFileSync(path, "utf8");
  }

  /**
   * Checks the page's result against the command's with these arguments, and gives the page's.
   * @param {string[]} words
   */
  async agreesWith(...words) {
    await this.settles();
    const ours = JSON.parse(await this.download("JSON"));
    const theirs = JSON.parse(this.command(...words, "--json"));
    assertClose(ours.cases.map(figuresOf), theirs.cases.map(figuresOf), "cases");
    assertClose(ours.summary, theirs.summary, "summary");
    return ours;
  }

  /** Checks that the case file and readings that the page saves give its numbers from the command. */
  async agreesWithItsCase() {
    await this.settles();
    await this.download("Download case file");
    await this.download("Readings");
    return (await this.agreesWith("run", "case.toml")).cases[0];
  }
}

/**
 * A test in a new visit. It also fails if the page makes a request, breaks its policy or throws.
 * @param {string} name
 * @param {(visit: Visit) => Promise<void>} body
 * @param {BrowserContextOptions} options
 */
export function visiting(name, body, options = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
    const visit = new Visit(await context.newPage());
    const address = pathToFileURL(PAGE).href;
    /** @type {string[]} */
    const faults = [];
    context.on("request", (request) => {
      if (!request.url().startsWith(address) && !request.url().startsWith("blob:")) {
        faults.push(`requested ${request.url()}`);
      }
    });
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => {
      if (message.type() === "error") {
        faults.push(message.text());
      }
    });
    try {
      await visit.page.goto(address);
      await visit.settles("empty");
      await body(visit);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
      rmSync(visit.folder, { recursive: true });
    }
  });
}

/**
 * @typedef {{ plausible: boolean, effects: string[], parameters: Record<string, { at_bound: boolean }> }} Tried
 * @typedef {{ kind: string, findings?: { code: string }[], explanations?: Tried[] }} Result
 */

/**
 * A result without its sentences, whose rounded figures could differ, or the rejected models, which may end anywhere.
 * @param {Result} result
 */
function figuresOf(result) {
  const plausible = result.explanations?.filter((tried) => tried.plausible) ?? [];
  const figures = JSON.stringify(result, (key, value) => {
    if (typeof value === "string" || key === "findings" || key === "explanations") {
      return undefined;
    }
    return value;
  });
  return {
    ...JSON.parse(figures),
    kind: result.kind,
    plausible: plausible.map((tried) => tried.effects),
    codes: result.findings?.map(({ code }) => code),
  };
}

/**
 * @param {unknown} ours
 * @param {unknown} theirs
 * @param {string} path
 */
function assertClose(ours, theirs, path) {
  if (typeof ours === "number" && typeof theirs === "number") {
    assert.ok(
      Math.abs(ours - theirs) <= TOLERANCE * (1 + Math.abs(theirs)),
      `${path}: ${ours} is not ${theirs}`,
    );
  } else if (ours instanceof Object && theirs instanceof Object) {
    assert.deepEqual(Object.keys(ours), Object.keys(theirs), path);
    const expected = Object.values(theirs);
    for (const [place, [key, value]] of Object.entries(ours).entries()) {
      assertClose(value, expected[place], `${path}.${key}`);
    }
  } else {
    assert.equal(ours, theirs, `${path}: ${ours} is not ${theirs}`);
  }
}
