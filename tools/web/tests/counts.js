// Programs: the browser's machine counts what QEMU's does, and keeps time.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { inQemu, open, PAGE } from "./harness.js";

/*
 * What the report has, less what is measured in time or bytes. An instruction that reads a word and
 * writes it back is two watched references in QEMU, and one in v86.
 */
const counts = (report) => JSON.parse(JSON.stringify(report,
  (key, value) => (/_us$|_bytes$|observation_traps/.test(key) ? undefined : value)));

/* With no buffer, and no load control, nothing that these count depends on when it happens. */
const TIMELESS = { buffer: "0", load: "off", disk: "raw" };

for (const settings of [
  { policy: "fifo", frames: "64", run: "thrash 200 3" },
  { policy: "clock", frames: "12", run: "sort 24", check: "on" },
  { policy: "enhanced-clock", frames: "40", run: "hotscan 20 100 3", dma: "off" },
  { policy: "clock-pro", frames: "32", run: "pagebench uniform 64 500" },
  { policy: "lru", frames: "12", run: "matrix columns 128" },
  { policy: "opt", frames: "16", run: "thrash 24 4" },
]) {
  test(`${settings.run} under ${settings.policy} counts as in QEMU`, async (t) => {
    const page = await open(t, { ...TIMELESS, ...settings });
    const wanted = inQemu("run", { ...TIMELESS, ...settings });
    assert.ok(wanted.pages_out > 0 && wanted.swap_faults > 0);
    assert.deepEqual(counts(await page.report()), counts(wanted));
  });
}

/* These counts do depend on time. But the program checks its own data. */
for (const dma of ["on", "off"]) {
  test(`the buffer and long reads ahead lose nothing, with dma=${dma}`, async (t) => {
    const page = await open(t, { frames: "512", buffer: "256", cluster: "64", prepage: "63",
      disk: "raw", dma, run: "thrash 1500 2" });
    const { status, prepaged_used, pages_out, disk_writes } = await page.report();
    t.diagnostic(`${prepaged_used} pages read ahead; ${pages_out} out in ${disk_writes} writes`);
    assert.equal(status, 0);
    assert.ok(prepaged_used > 500);
    assert.ok(pages_out > 32 * disk_writes, "no write was long enough to need a 48-bit command");
  });
}

/*
 * The kernel measures its cycle counter at boot. A busy host stops the emulator's clock too, so the
 * two must agree on any host. The host's own clock can only be ahead.
 */
test("the guest's clock is right on 20 boots in a row", async (t) => {
  const page = await open(t);
  for (let boot = 0; boot < 20; boot++) {
    await page.follow({ frames: "16", memory: "8", swap: "1", seed: String(boot) });
    const first = await page.state();
    const last = await page.after(0.25, first);
    const rate = (last.now_us - first.now_us) / 1000 / (last.emulator_ms - first.emulator_ms);
    assert.ok(Math.abs(rate - 1) < 0.02, `boot ${boot}: the clock runs at ${rate}`);
  }
});

test("idle time takes the host's time", async (t) => {
  const page = await open(t);
  const began = performance.now();
  await page.follow({ run: "forkwrite 2 500" });
  const { elapsed_us } = await page.report();
  assert.ok(elapsed_us >= 3e6 && performance.now() - began > elapsed_us / 1000 - 50);
});

test("what the kernel refuses, or dies of, is shown", async (t) => {
  const page = await open(t, { policy: "best", run: "true" });
  await page.untilText("#notice", /best/);
  await page.follow({ crash: "panic" });
  await page.untilText("#notice", /kernel panic: crash=panic asked for this/);
  await page.follow({ policy: "opt", run: "true & true" });
  await page.untilText("#notice", /cannot know the future of several/);
  await page.follow({ memory: "9999" });
  await page.untilText("#notice", /memory=9999 is not a number of MiB from 4 to 512/);
});

test("the page is under 7 MB, and has its packages' notices", async (t) => {
  assert.ok(statSync(PAGE).size < 7e6);
  const page = await open(t);
  const notices = await page.text("#notices");
  for (const words of ["xterm.js authors", "v86 contributors", "Marijn Haverbeke", "SoftFloat",
    "Yann Collet", "Jocelyn Mayer", "Fabrice Bellard", "Rich Felker", "Version 2.1, February 1999"])
    assert.ok(notices.includes(words), words);
});
