// Strings: the same report as `faultline refs`, and a table that can be walked.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inQemu, open, scratch } from "./harness.js";

const STRING = "{ a b:w c d a e:w b a f c:w }2 1..7 a b g:w c a d:w e 7..3 a f b:w";

/* The two machines have the same RAM but for the firmware's share. */
const counts = (report) => JSON.parse(JSON.stringify(report,
  (key, value) => (key === "paging_bytes" ? undefined : value)));

const row = (page, board, title) => page.evaluate((board, title) =>
  [...document.querySelectorAll(".board")[board].querySelectorAll("tr")]
    .filter((row) => row.firstChild.textContent === title)
    .flatMap((row) => [...row.querySelectorAll("td:not(.later)")])
    .map((cell) => (cell.querySelector("b") ?? cell).textContent || ".").join(" "), board, title);

test("a string counts as in QEMU under every policy", async (t) => {
  const page = await open(t, { string: "1" });
  const policies = await page.$$eval("#first option", (all) => all.map(({ value }) => value));
  assert.ok(policies.length >= 19 && policies.includes("opt"));
  const { runs } = inQemu("refs", { policy: policies.join(), frames: "4" }, STRING);
  assert.ok(new Set(runs.map(({ faults }) => faults)).size > 3);
  for (let at = 0; at < policies.length; at += 4) {
    await page.follow({ policy: policies.slice(at, at + 4).join(), frames: "4", string: STRING });
    const report = await page.report();
    assert.deepEqual(counts(report.runs ?? [report]), counts(runs.slice(at, at + 4)));
  }
});

for (const [string, settings, reading] of [
  ["［7，0，1，2，0，3，0，4］。", { policy: "opt", frames: "3" }, {}],
  ["d a:w e b", { policy: "clock", frames: "3" }, { start: "a/10 >b/01 c" }],
  ["0 2 | 0 1 | 0 3 | 2", { policy: "aging", frames: "3" }, {}],
  ["0120, 0150, 0310, 0199, 0420", { policy: "lru", frames: "2" }, { "page-size": "100" }],
  ["7 a\n8 a\n7 b\n8 c\n7 a\n8 a", { policy: "fifo", frames: "3" }, { fields: "pid,page" }],
  ["1 2 1 3 5 1", { policy: "lru", frames: "3", tlb: "2", "tlb-ways": "1" }, {}],
  ["4 7", { policy: "nru", frames: "2", ties: "frame" },
    { state: "page loaded used R M\n8 20 60 0 1\n7 10 95 0 1" }],
]) {
  test(`${JSON.stringify(string)} is read as refs reads it`, async (t) => {
    const page = await open(t, { ...settings, ...reading, string });
    const state = join(scratch, "state.txt");
    writeFileSync(state, reading.state ?? "");
    const flags = Object.entries({ ...reading, ...(reading.state && { state }) })
      .map(([key, value]) => `--${key}=${value}`);
    const wanted = inQemu("refs", settings, ...flags, string);
    assert.deepEqual(counts(await page.report()), counts(wanted));
  });
}

test("two policies are walked forwards and back, by keyboard", async (t) => {
  const page = await open(t, { policy: "clock,lru", frames: "3", string: "2 3 2 1 5 2 4 5" });
  await page.report();
  assert.equal(await row(page, 0, "frame 1"), ". 3 3 3 3 2 2 2");
  assert.equal(await row(page, 1, "frame 1"), ". 3 3 3 5 5 5 5");
  for (const key of ["Home", ...Array(6).fill("ArrowRight"), "ArrowLeft"])
    await page.keyboard.press(key);
  assert.equal(await page.text("#progress"), "Reference 5 of 8");
  assert.equal(await row(page, 0, "fault"), "f f . f f");
  assert.match(await page.text(".board:first-child .words"), /^5: fault.*\b2\b/);
  assert.match(await page.text(".board:last-child .words"), /^5: fault.*\b3\b/);
  assert.equal(await page.$eval(".face", (face) => face.ariaLabel),
    "frame 0: 5, U 1, D 0; frame 1: 3, U 0, D 0, under the hand; frame 2: 1, U 0, D 0");

  await page.reload();
  await page.untilText("#progress", /Reference 5 of 8/);
});

test("the form plays what is typed, and the parser's words are shown as text", async (t) => {
  const page = await open(t, { scene: "exercise" });
  await page.report();
  const type = async (string) => {
    await page.$eval("#string", (field, string) => (field.value = string), string);
    await page.focus("#string");
    await page.keyboard.press("Enter");
  };
  await type("52415361");
  assert.equal((await page.report()).runs[0].references, 8);
  assert.notEqual(await page.text("#string-notice"), "");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await page.text("#progress"), "Reference 7 of 8");
  await type("a { b");
  await page.untilText("#string-notice.problem", /\{/);
  assert.doesNotMatch(await page.text("#string-notice"), /clone|\n/);
  await page.follow({ string: "a b", size: "100" });
  await page.untilText("#string-notice", /unknown option 'size'.* page-size .* tlb /);
  assert.doesNotMatch(await page.text("#string-notice"), / (run|limit|crash) /);
  await page.follow({ string: "a b", format: "<img src=x>" });
  await page.untilText("#string-notice", /<img src=x>/);
});

test("the form keeps its policies, its step and its typing", async (t) => {
  const page = await open(t, { policy: "FIFO,LRU,opt", frames: "3", string: "1 2 3 4 1", at: "2" });
  const titles = async () => {
    await page.report();
    return page.$$eval(".board h2", (all) => all.map(({ textContent }) => textContent).join("; "));
  };
  await page.report();
  await page.click("#problem button");
  assert.equal(await titles(), "fifo, 3 frames; lru, 3 frames; opt, 3 frames");
  await page.select("#second", "");
  assert.equal(await titles(), "fifo, 3 frames; opt, 3 frames");
  assert.equal(await page.text("#progress"), "Reference 2 of 5");
  await page.$eval("#string-frames", (field) => (field.value = "3 4"));
  await page.select("#second", "");
  assert.equal(await titles(), "fifo, 3 frames; fifo, 4 frames");

  await page.$eval("#string", (field) => (field.value = "5 6 7"));
  await page.follow({ scene: "shell" });
  await page.follow({ scene: "exercise" });
  assert.equal(await titles(), "fifo, 3 frames; fifo, 4 frames");
  assert.equal(await page.$eval("#string", ({ value }) => value), "5 6 7");
});

test("your turn marks each prediction, and says why it is wrong", async (t) => {
  const page = await open(t, { policy: "lru", frames: "2", string: "a b a c b" });
  await page.report();
  await page.click("#turn");
  const say = async (answer) => {
    if (/^[hf]$/.test(answer)) await page.keyboard.press(answer);
    else await page.$$eval("#choices button",
      (all, label) => all.find(({ textContent }) => textContent === label).click(), answer);
    return page.text("#mark");
  };
  await page.keyboard.press("End");
  assert.equal(await row(page, 0, "fault"), "");
  assert.match(await say("h"), /^No\. It is a fault\. Page a has not been used before/);
  assert.match(await say("f"), /^Right/);
  assert.match(await say("a"), /^No\. No page goes/);
  assert.match(await say("f"), /^No\. It is a hit\. Page a is already in frame 0/);
  await say("f");
  assert.equal(await row(page, 0, "fault"), "f f .");
  assert.match(await say("a"), /^No\. Page b goes.* Page a .* last used at time 3/);
  assert.match(await say("h"), /^No.* Page b lost its frame at time 4/);
  assert.match(await say("a"), /^Right\. Page a goes/);
  assert.match(await page.text("#question"), /3 of 8 answers/);

  await say("Another");
  assert.ok((await page.report()).evictions >= 2);
  assert.equal(await page.text("#score"), "Score: 0 of 0");
  assert.match(await page.text("#question"), /^Time 1:/);
});

test("an exercise with addresses shows them, and so does the next", async (t) => {
  const page = await open(t,
    { policy: "fifo", frames: "2", "page-size": "256", string: "{ 0x120 0x3ff:w }2 0x1a0" });
  const heads = async (style) => {
    await page.report();
    return page.$$eval(`.${style} [scope=col]`, (all) => all.map(({ textContent }) => textContent));
  };
  assert.deepEqual(await heads("address"), ["0x120", "0x3ff:w", "0x120", "0x3ff:w", "0x1a0"]);
  await page.click("#another");
  const [addresses, pages] = [await heads("address"), await heads("string")];
  assert.ok(addresses.length >= 9);
  assert.deepEqual(addresses.map((each) => parseInt(each) >> 8),
    pages.map((each) => parseInt(each)));
});
