/* A new string to practise on, of the same kind as the last. */
import { type Link, without } from "../link";
import { READING, type Script, writeAddress } from "./script";

const MOST_FRAMES = 20;

const below = (limit: number) => Math.floor(Math.random() * limit);

/** Uses every page, and none twice running. A third of the references go back to a recent one. */
function drawPages(pages: number, length: number): number[] {
  const drawn: number[] = [];
  while (drawn.length < length || new Set(drawn).size < pages) {
    const page = (below(3) ? undefined : drawn.at(-2 - below(2))) ?? below(pages);
    if (page !== drawn.at(-1)) drawn.push(page);
  }
  return drawn;
}

/** The options stay, but for those that describe the old text. */
export function anotherExercise(link: Link, last: Script | undefined, writes: boolean): Link {
  const counts = (link.frames ?? "").split(",").map(Number).filter((frames) => frames > 0);
  const frames = Math.min(Math.max(0, ...counts) || 3, MOST_FRAMES);
  const radix = last?.radix ?? 10;
  const hasAddresses = "page-size" in link || radix !== 10;
  const size = Number(link["page-size"]) || (hasAddresses ? (last?.about.page_size ?? 0) : 0);
  const hasTicks = link.string?.includes("|");
  const words = drawPages(frames + 2, 3 * frames + 3).map((page, at) =>
    (size ? writeAddress(BigInt(Math.floor((page + Math.random()) * size)), radix) : String(page)) +
    (writes && !below(3) ? ":w" : "") + (hasTicks && at % 3 === 2 ? " |" : ""));
  return {
    ...without(link, ...READING, "now"),
    frames: link.frames && counts.every((each) => each <= frames) ? link.frames : String(frames),
    ...(size > 0 && { "page-size": link["page-size"] ?? String(size) }),
    ...(size > 0 && radix === 2 && { radix: "2" }),
    string: words.join(" "),
  };
}
