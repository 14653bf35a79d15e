/* Faultline in a browser. The link says what to show: a machine, an exercise or the workbench. */
import { button, find, messageOf, part } from "./dom";
import { ExerciseView } from "./exercise/view";
import { type Link, readLink, showLink, without, withOwnPolicy } from "./link";
import { say } from "./live/caption";
import { acceptFiles, keepFiles } from "./live/drop";
import { SCENES } from "./live/scenes";
import { LiveView } from "./live/view";
import { quoted } from "./machine/machine";
import { payload } from "./machine/payload";
import { findPolicy, ownPolicies } from "./machine/policies";
import { forgetResults, results } from "./results";
import { linkPolicy } from "./workbench/own-policy";
import { Workbench } from "./workbench/view";
import { adoptLink, LINK_KEYS, readWork } from "./workbench/work";

const LARGEST_SOURCE = 2 ** 20;

const live = new LiveView(restart);
const exercise = new ExerciseView(restart);
const workbench = new Workbench(live, restart);

function restart(link: Link): void {
  showLink(link);
  follow(withOwnPolicy(link));
}

/** The tab to which a link belongs. */
function sceneOf(link: Link): string {
  if ("string" in link) return "exercise";
  const onlyPolicy = LINK_KEYS.policy in link && !["run", "do", "type"].some((key) => key in link);
  return link.scene ?? (LINK_KEYS.program in link || onlyPolicy ? "write" : "");
}

function follow(link = readLink()): void {
  const scene = sceneOf(link);
  live.close();
  exercise.close();
  forgetResults();
  adoptLink(link);
  for (const tab of part("scenes").querySelectorAll("a"))
    tab.ariaCurrent = tab.hash === `#scene=${scene}` ? "page" : null;
  if (scene === "write") workbench.open(link);
  else void openWithPolicy(scene === "exercise" ? exercise : live, link);
}

/** The user's policy is compiled first. If it has an error, the editor opens instead. */
async function openWithPolicy(view: LiveView | ExerciseView, link: Link): Promise<void> {
  const isWanted = LINK_KEYS.policy in link;
  const source = readWork()[isWanted ? "policy" : "linked"];
  const signal = live.prepare("terminal", { rerun: () => undefined });
  say(source ? "Compiling your policy…" : "");
  const compiles = await linkPolicy(source, isWanted, signal).then(() => true, () => false);
  if (signal.aborted) return;
  live.close();
  const own = isWanted ? ownPolicies()?.policies[0]?.name : undefined;
  const policy = own && (link.scene === "exercise" ? `${own},clock` : own);
  const rest = without(link, ...Object.values(LINK_KEYS));
  if (compiles) view.open({ ...(policy && { policy }), ...rest });
  else follow({ scene: "write", [LINK_KEYS.policy]: source });
}

async function openSource(file: File): Promise<void> {
  if (file.size > LARGEST_SOURCE) throw new Error(`${file.name}: the editor takes at most 1 MiB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) throw new Error(`${file.name}: that is not C text`);
  workbench.load(/^\s*#\s*include\s*"mm\/policy\//m.test(text) ? "policy" : "program", text);
}

/** The kernel reads its list of files at boot, so a new program needs a new boot. */
function runProgram(name: string): void {
  const { state } = results;
  const old = readLink();
  const isShell = !part("live").hidden && !workbench.isOpen && !SCENES.has(old.scene ?? "");
  const link: Link = { ...(isShell ? without(old, "run", "type", "do") : {}),
    ...(state && { frames: String(state.budget), policy: state.policy }) };
  if (findPolicy(link.policy)?.needs_future) delete link.policy;
  restart({ ...link, scene: "shell", do: `type ${quoted(`/${name}`)}` });
}

async function takeFiles(files: File[]): Promise<void> {
  const sources = files.filter(({ name }) => /\.c$/i.test(name));
  const program = await keepFiles(files.filter((file) => !sources.includes(file)));
  for (const source of sources) await openSource(source);
  if (sources.length) return;
  if (program) runProgram(program);
  else tell(`${files.map(({ name }) => name).join(", ")}: not a program or a .c file, so nothing ` +
    "has been run. The next program that you run will find it on the disk.");
}

/** A notice in whichever view is open. */
function tell(text: string): void {
  const notice = part(part("live").hidden ? "string-notice" : "notice");
  notice.className = "";
  notice.textContent = text;
}

async function copyLink(): Promise<void> {
  const label = button("copy");
  if (workbench.isOpen) showLink(workbench.link());
  try {
    await navigator.clipboard.writeText(location.href);
    label.textContent = "Copied";
    setTimeout(() => (label.textContent = "Copy link"), 1500);
  } catch (error) {
    prompt(`Copy this link. The browser would not (${messageOf(error)}).`, location.href);
  }
}

/* A browser ignores a click on the link that it is at. Here that starts the scene again. */
for (const tab of document.querySelectorAll<HTMLAnchorElement>("a[href^='#']"))
  tab.addEventListener("click", () => {
    if (tab.hash === location.hash) follow();
  });
acceptFiles((files) => void takeFiles(files).catch((error: unknown) => tell(messageOf(error))));
button("copy").onclick = () => void copyLink();
button("help").onclick = () => find("about", HTMLDialogElement).showModal();
part("notices").textContent = payload.notices;
addEventListener("hashchange", () => follow());
follow();
