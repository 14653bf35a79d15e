/* Faultline in a browser. The link says what to show: a running machine, or an exercise. */
import { button, find, messageOf, part } from "./dom";
import { ExerciseView } from "./exercise/view";
import { type Link, readLink, showLink, without } from "./link";
import { acceptFiles, keepFiles } from "./live/drop";
import { SCENES } from "./live/scenes";
import { LiveView } from "./live/view";
import { quoted } from "./machine/machine";
import { payload } from "./machine/payload";
import { findPolicy } from "./machine/policies";
import { forgetResults, results } from "./results";

const live = new LiveView(restart);
const exercise = new ExerciseView(restart);

function restart(link: Link): void {
  showLink(link);
  follow(link);
}

function follow(link = readLink()): void {
  const isExercise = "string" in link || link.scene === "exercise";
  live.close();
  exercise.close();
  forgetResults();
  (isExercise ? exercise : live).open(link);
  const scene = isExercise ? "exercise" : (link.scene ?? "");
  for (const tab of part("scenes").querySelectorAll("a"))
    tab.ariaCurrent = tab.hash === `#scene=${scene}` ? "page" : null;
}

/** The kernel reads its list of files at boot, so a new program needs a new boot. */
async function runFiles(files: File[]): Promise<void> {
  const program = await keepFiles(files);
  if (!program) {
    tell(`${files.map(({ name }) => name).join(", ")}: not a program, so nothing has been run. ` +
      "The next program that you run will find it on the disk.");
    return;
  }
  const { state } = results;
  const old = readLink();
  const isShell = !part("live").hidden && !SCENES.has(old.scene ?? "");
  const link: Link = { ...(isShell ? without(old, "run", "type", "do") : {}),
    ...(state && { frames: String(state.budget), policy: state.policy }) };
  if (findPolicy(link.policy)?.needs_future) delete link.policy;
  restart({ ...link, scene: "shell", do: `type ${quoted(`/${program}`)}` });
}

/** A notice in whichever view is open. */
function tell(text: string): void {
  const notice = part(part("live").hidden ? "string-notice" : "notice");
  notice.className = "";
  notice.textContent = text;
}

async function copyLink(): Promise<void> {
  const label = button("copy");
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
acceptFiles((files) => void runFiles(files).catch((error: unknown) => tell(messageOf(error))));
button("copy").onclick = () => void copyLink();
button("help").onclick = () => find("about", HTMLDialogElement).showModal();
part("notices").textContent = payload.notices;
addEventListener("hashchange", () => follow());
follow();
