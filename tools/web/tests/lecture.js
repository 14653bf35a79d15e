// The scenes and the controls, as a lecturer uses them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { open } from "./harness.js";

/** From now on the page keeps each state's times, with the caption that stood over it. */
const keepStates = (page) => page.evaluate(() => {
  window.kept = [];
  new MutationObserver(() => {
    const { now_us, user_us } = window.faultline.state ?? {};
    const caption = document.querySelector("#caption").textContent;
    if (now_us) window.kept.push({ caption, now_us, user_us });
  }).observe(document.querySelector("#processes"), { childList: true });
});

/** Over the second half of the step with that caption. */
function cpuUse(kept, words) {
  const states = kept.filter(({ caption }) => words.test(caption));
  const last = states.at(-1);
  const first = states.findLast(({ now_us }) => now_us <= (states[0].now_us + last.now_us) / 2);
  return (last.user_us - first.user_us) / (last.now_us - first.now_us);
}

test("the thrashing scene is a click away, and collapses and recovers", async (t) => {
  const page = await open(t);
  await keepStates(page);
  await page.click("#begin");
  await page.untilText("#processes .why", /\w/);
  await page.after(5);
  const kept = await page.evaluate(() => window.kept);
  const [fitting, thrashing, cured] =
    [/^Two jobs/, /This is thrashing/, /^Load control/].map((words) => cpuUse(kept, words));
  t.diagnostic(`CPU use: ${[fitting, thrashing, cured].map((use) => use.toFixed(2)).join(", ")}`);
  assert.ok(fitting > 0.5 && thrashing < 0.2 && cured > 0.5);
  assert.doesNotMatch(await page.evaluate(() => window.faultline.output), /load: /);
});

test("columns take fifty times the faults of rows", async (t) => {
  const page = await open(t, { scene: "matrix", step: "1" });
  await page.untilText("#processes", /ended/);
  await page.keyboard.press("PageDown");
  await page.click("#next");
  await page.untilText("#caption", /Compare/);
  const faults = await page.$$eval("#processes .number", (cells) =>
    cells.map(({ textContent }) => Number(textContent.replace(",", ""))));
  assert.ok(faults[0] > 36 && faults[1] > 50 * faults[0], String(faults));
});

test("the resident set follows a change of phase", async (t) => {
  const page = await open(t, { scene: "phases" });
  await page.untilText("#caption", /Faults cluster/);
  const [, large, small] = await page.untilOutput(/holds (\d+)\n.*holds (\d+)\n/);
  t.diagnostic(`resident sets: ${large}, ${small}`);
  assert.ok(Number(large) > 100 && Number(small) < 100);
});

test("copy-on-write pauses with pages still shared, and steps to the next copy", async (t) => {
  const page = await open(t, { scene: "cow" });
  await page.untilText("#caption", /Paused/);
  const step = async () => {
    await page.keyboard.press("f");
    const [, address, frame] = await page.untilText("#caption",
      /Process 3 .* wrote page (0x\w+)\. Fork had shared it.* frame (\d+)/);
    const state = await page.state();
    assert.equal(state.walk.address >>> 12, Number(address));
    assert.equal(state.walk.pte >>> 12, Number(frame));
    assert.match(await page.text("#walk"), new RegExp(`present1.*in frame ${frame},`));
    return [state.faults, state.frames.filter((frame) => frame.length === 8).length];
  };
  const [faults, shared] = await step();
  assert.deepEqual(await step(), [faults + 1, shared - 1]);
  assert.match(await page.text("#walk"), /dirty0.*Its square shows (U and )?D from the kernel/);
});

test("a step tells the victim, whose entry is then not present", async (t) => {
  const page = await open(t, { frames: "16", buffer: "0", type: "thrash 40 1000000 read &" });
  await page.until(() => window.faultline.state?.faults > 150);
  await page.click("#step");
  const [, victim] = await page.untilText("#caption", /clock evicted page (0x\w+) of process 2/);
  await page.$eval("#walk-address", (field, page) => (field.value = page + "123"), victim);
  await page.click("#where button");
  await page.untilText("#walk", /offset 0x123.*present0/);
});

test("pause stops the guest's time, and slow motion slows it", async (t) => {
  const page = await open(t, { buffer: "0", type: "lookup 10 &" });
  await page.untilText("#memory-summary", /^1\d resident/);
  await page.keyboard.press("p");
  const choose = async (key) => {
    const { address } = (await page.state()).walk ?? {};
    await page.keyboard.press(key);
    return page.until((old) => window.faultline.state.walk?.address !== old &&
      window.faultline.state, address);
  };
  await page.focus("#frames");
  const first = await choose("ArrowRight");
  await setTimeout(1000);
  const second = await choose("ArrowRight");
  assert.ok(second.now_us - first.now_us < 100_000);

  await page.select("#speed", "0.04");
  const began = performance.now();
  await page.click("#pause");
  await page.after(0.1, await page.state());
  assert.ok(performance.now() - began > 1000); /* 2.5 s on a quick host, and more on a slow one */
});

test("the controls change the running kernel, and the link carries what they did", async (t) => {
  const page = await open(t, { scene: "shell" });
  await page.untilText("#load", /: on/);
  await page.focus("#policy");
  await page.select("#policy", "wsclock");
  for (const key of ["a", "A", "l"]) await page.keyboard.press(key); /* not aging, nor lru */
  await page.setFrames(300);
  const arrived = () => page.until(() => {
    const { policy, budget, load, processes } = window.faultline.state ?? {};
    return policy === "wsclock" && budget === 300 && !load && processes.length === 3;
  });
  await arrived();
  await page.untilText("#caption", /new number of frames/);
  await page.reload();
  await arrived();
  await page.untilText("#memory-title", /300 frames under wsclock/);
  await page.untilText("#caption", /new number of frames/);
  await page.keyboard.press("e");
  await page.untilText("#caption", /Process 3 ends/);
  await page.until(() => window.faultline.state.processes.length === 2);
});

test("a scene's link opens at its step, and Page Down goes on from there", async (t) => {
  const page = await open(t, { scene: "cow", step: "3" });
  await page.untilText("#pause", /Resume/);
  assert.match(await page.text("#caption"), /^The child writes/);
  await page.keyboard.press("PageDown");
  await page.untilText("#caption", /^Paused/);
  await page.follow({ scene: "phases" });
  await page.untilText("#processes", /phases/);
  await page.keyboard.press("PageDown");
  await page.untilText("#caption", /^It moves to 15/);
  assert.match(await page.evaluate(() => location.hash), /step=2/);
});

test("the terminal takes keys, and Tab leaves it", async (t) => {
  const page = await open(t, { scene: "shell" });
  await page.untilOutput(/faultline> /);
  await page.click("#terminal");
  await page.keyboard.type("lookup 20 & top\n");
  await page.untilText("#terminal", /WORKING-SET[^]*lookup/);
  await page.keyboard.down("Control");
  await page.keyboard.press("c");
  await page.keyboard.up("Control");
  await page.untilOutput(/signal 2\nfaultline> /);
  await page.keyboard.type("poweroff\n");
  assert.equal((await page.report()).frames, 256);
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => !document.activeElement.closest("#terminal")), true);
});
