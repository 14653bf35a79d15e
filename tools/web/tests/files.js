// Other people's programs and text: dropped on the page, or written into it by `faultline web`.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { BUILD, faultline, open, PAGE, scratch } from "./harness.js";

const MARKUP = `<img src=x onerror="window.ran=1">; 'é' & $1`;

const staysText = async (page) =>
  assert.equal(await page.evaluate(() => !!window.ran || !!document.querySelector("img")), false);

test("a dropped program runs, whatever its name", async (t) => {
  const page = await open(t, { scene: "shell" });
  await page.drop(MARKUP, readFileSync(join(BUILD, "bin/lookup")));
  await page.untilOutput(/usage: .*PAGES/);
  await page.click("#terminal");
  await page.keyboard.type(`"${MARKUP.replaceAll('"', '\\"')}" 5 &\n`);
  await page.untilText("#processes", /<img src=x onerror="window.ran=1">; 'é' & \$1/);
  await page.drop("notes.txt", [104, 105]);
  await page.untilText("#notice", /notes.txt: not a program/);
  await page.drop("wide", readFileSync(join(BUILD, "bin/lookup")).fill(2, 4, 5));
  await page.untilText("#notice", /wide: cannot be run: it is a 64-bit program/);
  assert.match(await page.text("#processes"), /<img/, "a wrong file rebooted the machine");
  await staysText(page);
});

test("a link's text stays text", async (t) => {
  const page = await open(t, { scene: MARKUP });
  await page.untilText("#notice", /no scene called <img/);
  await page.follow({ policy: MARKUP });
  await page.untilText("#notice.problem", /<img/);
  await page.follow({ run: "<img/src=x>" });
  assert.equal((await page.report()).processes[0].name, "<img/src=x>");
  await staysText(page);
});

test("faultline web writes a page that runs the instructor's program", async (t) => {
  const [source, file] = [join(scratch, "mine.c"), join(scratch, "mine.html")];
  writeFileSync(source, "#include <stdio.h>\nint main(int n, char **v) { return !puts(v[1]); }");
  const made = faultline("web", file, "--add", source, "frames=64", "run=mine '</script><!--'");
  assert.equal(made.status, 0, made.stderr);
  const page = await open(t, {}, file);
  assert.equal((await page.report()).frames, 64);
  await page.untilOutput(/\n<\/script><!--\n/);
  await page.follow({ frames: "32" });
  const { frames, status, processes } = await page.report();
  assert.deepEqual([frames, status, processes[0].name], [32, 0, "mine"]);
});

test("faultline web refuses what would go wrong", () => {
  const file = join(scratch, "refused.html");
  const wide = join(scratch, "wide");
  writeFileSync(wide, readFileSync(join(BUILD, "bin/true")).fill(2, 4, 5));
  for (const [words, reason] of [
    [[file, "frame=3"], /unknown option 'frame'/],
    [[file, "--add", join(scratch, "none")], /no such file/],
    [[file, "run=true ; mien"], /mien: no such program/],
    [[file, "policy=nope"], /policy=nope is not valid/],
    [[file, "--add", wide], /it is a 64-bit program/],
    [[file, "scene=cwo"], /no scene=cwo/],
    [[file, "string=1 2", "policy=fifo,nope"], /policy=nope is not valid/],
    [["frames=3"], /name the file/],
    [[PAGE], /would overwrite/],
  ]) {
    const { status, stderr } = faultline("web", ...words);
    assert.equal(status, 2);
    assert.match(stderr, reason);
    assert.equal(existsSync(file), false);
  }
});
