// Writing a program or a policy in the page.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { faultline, open, ROOT, scratch } from "./harness.js";

const STRING = "a b:w c d a e:w b a f c:w a b g c a d:w e f a b";
const policyFile = (name) => readFileSync(join(ROOT, "mm/policy", name), "utf8");
const mine = (body) => `#include "mm/policy/policy.h"
static struct page *victim(struct pool *pool)
{
    ${body}
}
const struct policy mine_policy = {.name = "mine", .summary = "mine", .victim = victim};
`;

const error = (page) => page.until(() => window.faultline.error);
const editorText = (page, kind) => page.$$eval(`#${kind}-editor .cm-line`,
  (lines) => lines.map(({ textContent }) => textContent).join("\n"));

/** The figures in one of the margins, by the number of the line beside which each stands. */
async function margin(page, run) {
  const selector = `#program-editor .faults-${run} .cm-gutterElement > div`;
  await page.waitForSelector(selector);
  return page.$$eval(selector, (figures) => Object.fromEntries(figures.map((figure) => {
    const top = (element) => Math.round(element.getBoundingClientRect().top);
    const number = [...document.querySelectorAll("#program-editor .cm-lineNumbers > div")]
      .findLast((each) => top(each) <= top(figure) + 2);
    return [number.textContent, Number(figure.textContent.replace(",", ""))];
  })));
}

/** The browser's tabs share what it keeps, so each test ends by clearing that. */
async function openBench(t, link, file) {
  let page;
  t.after(() => page.evaluate(() => localStorage.clear()));
  return (page = await open(t, link, file));
}

test("a link's C runs, with its faults beside its lines and those of the run before", async (t) => {
  const source = `#include <math.h>
#include <stdio.h>
#include <string.h>
char a[40][4096] __attribute__((aligned(4096))), b[30][4096] __attribute__((aligned(4096)));
int main(void) {
    for (int i = 0; i < 80; i++)
        a[i % 40][0] = 1;
    memset(b, 1, sizeof b);
    printf("%.3f\\n", sqrt(2));
}`;
  const page = await openBench(t, { frames: "200", buffer: "0", source });
  const roomy = await page.report();
  await page.untilOutput(/\n1\.414\n/);
  assert.ok(roomy.faults < 40 + 30 + 30, "the compiler's pages were counted");
  const first = await margin(page, "now");
  assert.equal(first[7], 40);
  assert.ok(first[8] >= 30 && first[8] <= 32, "memset's faults, and perhaps its code's");

  await page.setFrames(16);
  const tight = await page.report();
  assert.deepEqual(await margin(page, "before"), first);
  assert.ok((await margin(page, "now"))[7] >= 80);
  assert.equal(await page.text("#summary .total"), `Faults${tight.faults}${roomy.faults}`);
});

test("errors, crashes and endless loops are told at their lines", async (t) => {
  const page = await openBench(t, { source: "int main() {\n  return x;\n}" });
  assert.match(await error(page), /line 2: 'x' undeclared/);
  await page.untilText(".cm-lintRange-error", /return/);
  await page.follow({ source: "/* f */ int f();\nint main() { return f(); }" });
  assert.match(await error(page), /undefined symbol 'f'/);
  await page.follow({ source: "#include <string.h>\nint main() {\n  strcpy(0, \"a\");\n}" });
  assert.equal((await page.report()).status, 139);
  assert.match(await page.text("#caption"), /C library, called from line 3: .* null pointer/);
  await page.follow({ source: "int main() {\n  for (;;) ;\n}" });
  await page.until(() => window.faultline.state?.user_us > 100_000);
  await page.click("#stop");
  await page.untilText("#caption", /You stopped it at line 2/);
});

/* Three that use much of the interface. EVERY_POLICY=1 tries them all. */
test("our own policy files, compiled in the page, choose as they do built in", async (t) => {
  const page = await openBench(t, { scene: "write" });
  const names = readdirSync(join(ROOT, "mm/policy")).filter((name) => name.endsWith(".c") &&
    /^const struct policy \w+ =/m.test(policyFile(name))).map((name) => name.slice(0, -2));
  assert.ok(names.length > 20);
  for (const name of process.env.EVERY_POLICY ? names : ["wsclock", "clock-pro", "opt"]) {
    const renamed = policyFile(`${name}.c`).replace(`.name = "${name}"`, '.name = "mine"');
    await page.follow({ policy: `mine,${name}`, "policy-source": renamed, frames: "4",
      string: STRING });
    const { runs: [ours, theirs] } = await page.report();
    assert.ok(ours.faults > 7);
    assert.deepEqual([ours.fault_at, ours.pages_out], [theirs.fault_at, theirs.pages_out], name);
  }
});

test("a policy of one's own pages a program, and is offered in a scene", async (t) => {
  const settings = { frames: "16", buffer: "0", load: "off", disk: "raw", run: "thrash 24 4" };
  const page = await openBench(t, { ...settings, policy: "fifo" });
  const { faults } = await page.report();
  await page.follow({ ...settings, policy: "mine",
    "policy-source": mine("return first_page(&pool->pages);") });
  assert.deepEqual([(await page.report()).policy, (await page.report()).faults], ["mine", faults]);
  await page.follow({ scene: "thrashing" });
  await page.state();
  await page.select("#policy", "mine");
  await page.untilText("#caption", /The policy is now mine/);
  assert.match(await page.evaluate(() => location.hash), /policy-source=.*first_page/);
});

test("a policy that is wrong gets a message, and the page lives on", async (t) => {
  const page = await openBench(t, { scene: "write" });
  for (const [body, message] of [
    ["for (;;) ;", /line 4: it never returned/],
    ["return *(struct page **)0;", /line 4: page fault in the kernel/],
    ["return victim(pool);", /[Yy]our policy/],
    ["return 0;", /a victim must be a page/],
    ['printf("%p", pool);', /line 4: a policy cannot use 'printf'/],
    ["double half = 0.5;", /line 4: the kernel has no floating point/],
  ]) {
    await page.follow({ policy: "mine", "policy-source": mine(body), frames: "3", string: STRING });
    assert.match(await error(page), message);
  }
  await page.follow({ policy: "fifo", frames: "1", string: "1 2 1" });
  assert.equal((await page.report()).faults, 3);
});

test("work survives a reload, a link and a dropped file", async (t) => {
  const page = await openBench(t, { source: "int main() { return 3; }" });
  assert.equal((await page.report()).status, 3);
  await page.click("#program-editor .cm-content");
  await page.keyboard.type(" // a face");
  await page.reload();
  const edited = "int main() { return 3; } // a face";
  assert.equal(await editorText(page, "program"), edited);
  await page.drop("theirs.c", Buffer.from("\ufeffint x;\r\nint y;"));
  await page.untilText("#program-editor", /int y;/);
  assert.equal(await editorText(page, "program"), "int x;\nint y;");
  await page.select("#examples", await page.$$eval("#examples option",
    (all) => all.find(({ text }) => text.includes("a face")).value));
  assert.equal(await editorText(page, "program"), edited);
});

test("work that version 1 kept still opens", async (t) => {
  const page = await openBench(t, { scene: "write" });
  await page.evaluate(() => localStorage.setItem("faultline-work", '{"version":1,' +
    '"program":"int p;","policy":"int q;","linked":"","settings":{"frames":"9"},' +
    '"earlier":[{"kind":"program","text":"int old;"}]}'));
  await page.reload();
  assert.equal(await editorText(page, "program"), "int p;");
  assert.equal(await page.$eval("#budget", ({ value }) => value), "9");
  assert.match(await page.text("#examples"), /Earlier: int old;/);
  await page.click("#policy-tab");
  await page.untilText("#policy-editor", /int q;/);
});

test("faultline web --edit gives a starting text, which yields to the student's", async (t) => {
  const [source, file] = [join(scratch, "start.c"), join(scratch, "start.html")];
  writeFileSync(source, "int main() { return 5; } /* </script> */");
  const made = faultline("web", file, "--edit", source, "frames=20");
  assert.equal(made.status, 0, made.stderr);
  const page = await openBench(t, {}, file);
  const { status, frames } = await page.report();
  assert.deepEqual([status, frames], [5, 20]);
  await page.click("#program-editor .cm-content");
  await page.keyboard.type(" int mine;");
  await page.reload();
  assert.match(await editorText(page, "program"), /<\/script> \*\/ int mine;$/);
});
