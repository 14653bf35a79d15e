// build.js BUILD: packs the page, the emulator, the kernel and the programs into one HTML file.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const LARGEST = 7_000_000;
const C_LIBRARY = "Some programs in this page are linked with the GNU C Library, which is " +
  "copyright Free Software Foundation, Inc. Its source is at https://sourceware.org/glibc/. It " +
  "and TinyCC are under the GNU Lesser General Public License 2.1, which follows. `make web` in " +
  "Faultline's source links those programs again, with whichever versions you give it.";
const LGPL = ["/usr/share/common-licenses/LGPL-2.1", "/usr/share/licenses/glibc/COPYING.LIB",
  "/usr/share/licenses/spdx/LGPL-2.1-only.txt"];

const here = (...path) => join(fileURLToPath(new URL(".", import.meta.url)), ...path);
const built = (...path) => join(process.argv[2], ...path);
const text = (path) => readFileSync(path, "utf8");
const hasCompiler = existsSync(built("web/compiler.tar"));

function bundle(entry) {
  const options = { bundle: true, minify: true, write: false, target: "es2022" };
  const onlyInNode = ["node:*", "fs", "crypto", "perf_hooks"];
  return buildSync({ ...options, entryPoints: [here(entry)], external: onlyInNode,
    logLevel: "error" }).outputFiles[0].text;
}

/** Each package that is bundled, the works inside v86, the compiler's, and glibc's. */
function notices() {
  const { packages } = JSON.parse(text(here("package-lock.json")));
  const licences = Object.entries(packages).filter(([path, { dev }]) => path && !dev)
    .map(([path, { version }]) =>
      `${path.replace("node_modules/", "")} ${version}\n\n${text(here(path, "LICENSE"))}`);
  const lgpl = LGPL.find(existsSync);
  if (!lgpl) console.warn("This host has no copy of the LGPL. Pass one on with the page.");
  return [...licences, text(here("v86-notices.txt")),
    ...(hasCompiler ? [text(built("web/compiler-notices.txt"))] : []),
    C_LIBRARY, lgpl ? text(lgpl) : ""].join("\n\n");
}

const packed = (bytes) => gzipSync(bytes, { level: 9 }).toString("base64");

const { policies, options } = JSON.parse(execFileSync(built("faultline-sim"), ["--describe"]));

// src/machine/payload.ts reads this.
const payload = {
  worker: packed(bundle("src/machine/worker.ts")),
  emulator: packed(readFileSync(here("node_modules/v86/build/v86.wasm"))),
  kernel: packed(readFileSync(built("faultline.elf"))),
  programs: packed(readFileSync(built("programs.tar"))),
  reader: packed(readFileSync(built("web/reader"))),
  compiler: hasCompiler ? packed(readFileSync(built("web/compiler.tar"))) : undefined,
  policies,
  options: options.map(({ name, simulated }) => ({ name, simulated })),
  notices: notices(),
};

const parts = {
  STYLE: `<style>${bundle("page.css")}</style>`,
  PAYLOAD: `<script type="application/json" id="payload">${
    JSON.stringify(payload).replaceAll("<", "\\u003c")}</script>`,
  SCRIPT: `<script>${bundle("src/main.ts")}</script>`,
};
const page = text(here("page.html")).replace(/<!-- ([A-Z]+) -->/g, (_, name) => parts[name]);
if (Buffer.byteLength(page) > LARGEST)
  console.warn(`The page has ${Buffer.byteLength(page)} bytes, which is slow to fetch.`);
writeFileSync(built("web/notices.txt"), payload.notices); /* for the Debian package */
writeFileSync(built("faultline.html"), page);
