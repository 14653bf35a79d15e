// The address space, the scenes for the TLB and for compression, and the layout on small screens.
import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./harness.js";

test("the map has the kernel's pages, and is linked both ways with the frames", async (t) => {
  const page = await open(t, { frames: "32", buffer: "0", disk: "ssd", type: "lookup 60 &" });
  await page.until(() => window.faultline.state?.processes[1]?.swapped > 28);
  await page.click("#pause");
  await page.click("#map-tab");
  await page.untilText("#regions", /code: lookup.*anonymous.*stack/);
  const { map, frames, processes } = await page.state();
  const pagesIn = (place) => map.runs.filter(([, , index]) => map.places[index] === place)
    .reduce((sum, [, pages]) => sum + pages, 0);
  assert.equal(pagesIn("swapped"), processes[1].swapped);
  for (const [number, , , frame] of map.runs.filter(([, , , frame]) => frame))
    assert.equal(frames.find(([each]) => each === frame)[5], number);
  assert.match(await page.text("#tables"), /^3 page tables.*32731767$/);

  const [start] = map.regions.at(-2);
  await page.click(".region:nth-last-child(2) canvas", { offset: { x: 8, y: 8 } });
  await page.until((start) => window.faultline.state.walk.address === start, start);
  await page.keyboard.press("ArrowRight");
  await page.until((start) => window.faultline.state.walk.address === start + 4096, start);

  /* The ring round the chosen page is the only red in either picture. */
  const isRinged = (selector) => page.until((selector) =>
    [...document.querySelectorAll(selector)].some((canvas) => new Uint32Array(canvas
      .getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)
      .includes(0xff1e26b3)), selector);
  await page.click("#tables button");
  await isRinged(".region:first-child canvas");
  await isRinged("#frames");
  await page.focus("#frames");
  for (let moves = 0; moves < 6; moves++) await page.keyboard.press("ArrowRight");
  await isRinged(".region:nth-last-child(2) canvas");
});

/** How much each of the state's counts grows in a second of the step with that caption. */
async function growth(page, caption) {
  await page.untilText("#caption", caption);
  const first = await page.after(1);
  const last = await page.after(1, first);
  await page.keyboard.press("PageDown");
  return { last, of: (key) => last[key] - first[key] };
}

test("the TLB scene misses without faults, until the loop fits", async (t) => {
  const page = await open(t, { scene: "tlb", step: "2" });
  const small = await growth(page, /^With 16/);
  const direct = await growth(page, /^Now 32/);
  const whole = await growth(page, /^When any/);
  assert.ok(small.of("tlb_misses") > 240 && direct.of("tlb_misses") > 240);
  assert.deepEqual([small.of("faults"), whole.of("tlb_misses")], [0, 0]);
  assert.ok(direct.last.tlb.entries.length < 16 && whole.last.tlb.entries.length > 24);
});

test("the compression scene stops the disk's reads", async (t) => {
  const page = await open(t, { scene: "compression", step: "1" });
  const before = await growth(page, /^A job uses/);
  await page.untilText("#caption", /^Now evicted/);
  await page.untilText("#lists", /Compressed.*\d\d pages in \d\d frames/);
  assert.match(await page.text("#legend"), /Compressed/);
  await page.until(() => window.faultline.state.processes[1].swapped < 4);
  const first = await page.state();
  const last = await page.after(1, first);
  assert.ok(before.of("disk_reads") > 10 && last.disk_reads - first.disk_reads < 4);
  assert.ok(last.faults > first.faults);
});

/** In one step, unlike $$eval: the page may draw its elements afresh between two. */
const measure = (page, selector, of) => page.evaluate((selector, code) =>
  [...document.querySelectorAll(selector)].map(new Function(`return ${code}`)()),
selector, String(of));
const boxes = (page, selector) =>
  measure(page, selector, (element) => element.getBoundingClientRect().toJSON());

test("at 1024 by 768, boards are side by side and nothing overprints", async (t) => {
  const page = await open(t, { policy: "fifo", frames: "3,4", string: "1 2 3 4 1 2 5" });
  await page.setViewport({ width: 1024, height: 768 });
  await page.report();
  const [left, right] = await boxes(page, ".board");
  assert.equal(left.top, right.top);

  await page.follow({ frames: "64", type: "lookup 10 &" });
  await page.untilText("#processes", /lookup/);
  for (const key of "lalale") await page.keyboard.press(key);
  await page.untilText("#caption", /ends/);
  await page.click("#frames", { offset: { x: 20, y: 20 } });
  await page.untilText("#walk", /locked/);
  const [panel] = await boxes(page, "#inspector");
  assert.ok((await boxes(page, ".bits span")).every(({ right }) => right < panel.right));
  /* Browsers differ in what they count in a text's box, so go by its start, length and size. */
  await page.until(() => document.querySelectorAll("#charts text").length > 6);
  const labels = await measure(page, "#charts text", (text) => {
    const { x, y } = text.getStartPositionOfChar(0);
    return { left: x, right: x + text.getComputedTextLength(),
      baseline: y + text.ownerSVGElement.getBoundingClientRect().top,
      size: parseFloat(getComputedStyle(text).fontSize) };
  });
  const covers = (a, b) => a !== b && a.left < b.right && b.left < a.right &&
    Math.abs(a.baseline - b.baseline) < a.size;
  assert.deepEqual(labels.filter((a) => labels.some((b) => covers(a, b))), []);
});
