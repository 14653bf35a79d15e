// The controls work whatever is running, and say only what the kernel has done.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./harness.js";

const shown = (page) => page.evaluate(() => ["#policy", "#budget", "#load"]
  .map((id) => document.querySelector(id)).map((it) => it.value || it.textContent));

test("the controls work with a program in the foreground", async (t) => {
  const page = await open(t, { policy: "fifo", frames: "200", type: "worker 150 1000000" });
  await page.until(() => window.faultline.state?.processes[1]?.resident > 140);
  assert.deepEqual(await shown(page), ["fifo", "200", "Load control: on"]);
  await page.setFrames(64);
  await page.select("#policy", "wsclock");
  await page.click("#add");
  await page.untilText("#caption", /Another job, of 25 pages/);
  const { policy, budget, processes } = await page.state();
  assert.deepEqual([policy, budget, processes.length], ["wsclock", 64, 3]);
  assert.ok(processes[1].resident <= 64);
  await page.click("#remove");
  await page.click("#remove");
  await page.untilOutput(/\[2\] killed by signal 9\nfaultline> /);
});

test("a refused value gets the kernel's reason, and no caption or place in the link", async (t) => {
  const page = await open(t, { scene: "shell" });
  await page.state();
  const caption = await page.text("#caption");
  await page.focus("#budget");
  await page.setFrames(999999);
  await page.untilText("#notice", /Nothing has changed: frames=999999 is more than/);
  assert.deepEqual(await shown(page), ["clock", "256", "Load control: on"]);
  assert.equal(await page.text("#caption"), caption);
  assert.equal(await page.evaluate(() => location.hash), "#scene=shell");
});

test("a link does what was typed, pressed and stepped, in that order", async (t) => {
  const page = await open(t, { scene: "thrashing", step: "1" });
  await page.untilOutput(/\[3\] lookup\nfaultline> /);
  await page.click("#terminal");
  await page.keyboard.type("lookup 77\b &\n");
  await page.untilOutput(/\[4\] lookup\nfaultline> /);
  await page.click("#remove");
  await page.untilText("#caption", /Process 4 ends/);
  await page.click("#next");
  await page.untilOutput(/\[5\] lookup\n/);
  await page.reload();
  await page.untilOutput(/lookup 7 &\n\[4\] lookup\n[^]*lookup 100 &\n\[5\] lookup\n/);
  await page.until(() => window.faultline.state.processes
    .filter(({ state }) => state !== "ended").map(({ pid }) => pid).join() === "1,2,3,5");
});

test("when a run ends, the panels show its last counts and no pages", async (t) => {
  const page = await open(t, { frames: "32", disk: "ssd", run: "thrash 60 3" });
  const { faults } = await page.report();
  await page.untilText("#memory-summary", /^0 resident/);
  assert.equal(await page.text("#processes"), `1thrashended${faults}`);
  assert.equal(await page.text(".figure .cpu"), "–");
});
