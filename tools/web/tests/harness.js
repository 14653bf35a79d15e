// Opens the page in a headless browser, from disk, and runs the launcher to compare with.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";

export const { FAULTLINE_TREE: ROOT, FAULTLINE_BUILD: BUILD } = process.env;
export const PAGE = join(BUILD, "faultline.html");

/** No wait is for a fixed time. This only ends one for something that will never happen. */
const PATIENCE = Number(process.env.PATIENCE_SECONDS ?? 300) * 1000;

export const scratch = mkdtempSync(join(tmpdir(), "faultline-"));

let browser;
before(async () => (browser = await launch()));
after(async () => {
  await browser?.close();
  rmSync(scratch, { recursive: true });
});

const hash = (link) =>
  "#" + Object.entries(link).map((pair) => pair.map(encodeURIComponent).join("=")).join("&");

/** A tab that is closed when test `t` ends. An uncaught error or a request fails the test. */
export async function open(t, link = {}, file = PAGE) {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE);
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) ||
    trouble.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.setViewport({ width: 1366, height: 768 });
  await page.goto(pathToFileURL(file) + hash(link));

  const until = async (condition, ...values) =>
    (await page.waitForFunction(condition, { polling: 50 }, ...values)).jsonValue();
  return Object.assign(page, {
    until,
    text: (selector) => page.$eval(selector, (element) => element.textContent),
    untilText: (selector, { source }) => until((selector, source) =>
      document.querySelector(selector)?.textContent.match(source)?.slice(), selector, source),
    untilOutput: (pattern) =>
      until((source) => window.faultline.output.match(source)?.slice(), pattern.source),
    state: () => until(() => window.faultline.state),
    setFrames: (frames) => page.$eval("#budget", (field, frames) => {
      field.value = frames;
      field.dispatchEvent(new Event("change"));
    }, frames),
    drop: (name, bytes) => page.evaluate((name, bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, name, [...bytes]),
    /** Follows another link, and returns once the page has forgotten the last one. */
    follow: (next) => page.evaluate((hash) => new Promise((resolve) => {
      addEventListener("hashchange", () => resolve(), { once: true });
      location.hash = hash;
    }), hash(next)),
    async report() {
      await until(() => window.faultline.report ?? window.faultline.error);
      const { report, error } = await page.evaluate(() => window.faultline);
      assert.equal(error, undefined);
      return report;
    },
    /** The first state that is at least this much later, by the guest's clock. */
    async after(seconds, since) {
      const due = (since ?? await page.state()).now_us + seconds * 1e6;
      return until((due) => window.faultline.state.now_us >= due && window.faultline.state, due);
    },
  });
}

export function faultline(...words) {
  return spawnSync(join(ROOT, "tools/faultline"), words, { encoding: "utf8" });
}

/** The report of that command in QEMU. */
export function inQemu(command, settings, ...words) {
  const json = join(scratch, "report.json");
  const options = Object.entries(settings).map((pair) => pair.join("="));
  execFileSync(join(ROOT, "tools/faultline"), [command, "--json", json, ...options, ...words],
    { stdio: "pipe" });
  return JSON.parse(readFileSync(json, "utf8"));
}
