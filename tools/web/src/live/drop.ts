/* Files that the user drops on the page, or picks. */
import { button, input } from "../dom";
import { LONGEST_NAME } from "../machine/archive";
import { quoted, runUnseen } from "../machine/machine";
import { type Bytes, type Files, ownFiles } from "../machine/payload";

const LARGEST_MIB = 256;
const CANNOT_RUN = 126;

const dropped: Files = new Map();

/** The files that every machine gets: the instructor's, and all that were dropped. */
export const filesForDisk = async (): Promise<Files> =>
  new Map([...(await ownFiles()), ...dropped]);

const isProgram = (file: Bytes) => String.fromCharCode(...file.subarray(0, 4)) === "\x7fELF";

async function readFiles(list: File[]): Promise<Files> {
  const files: Files = new Map();
  for (const file of list) {
    if (new TextEncoder().encode(file.name).length > LONGEST_NAME)
      throw new Error(`${file.name}: a name may have at most ${LONGEST_NAME} bytes`);
    if (file.size > LARGEST_MIB * 2 ** 20)
      throw new Error(`${file.name}: a file may have at most ${LARGEST_MIB} MiB here`);
    files.set(file.name.replace(/\p{Cc}/gu, "_"), new Uint8Array(await file.arrayBuffer()));
  }
  return files;
}

/** Has a second machine try the program, so that a wrong file leaves the one on show alone. */
async function checkProgram(name: string, files: Files): Promise<void> {
  const settings = { run: quoted(`/${name}`), disk: "raw", limit: "100ms" };
  const { status, output } = await runUnseen({ settings, files }, new AbortController().signal);
  const [refusal] = /^.*: cannot be run: .*/m.exec(output) ?? [];
  if (status === CANNOT_RUN && refusal) throw new Error(refusal.replace(/^\//, ""));
}

/**
 * Keeps the files for each later boot, and gives the name of the first program among them. Throws,
 * and keeps none, if the kernel cannot run that one.
 */
export async function keepFiles(list: File[]): Promise<string | undefined> {
  const files = await readFiles(list);
  const [program] = [...files].find(([, bytes]) => isProgram(bytes)) ?? [];
  if (program) await checkProgram(program, files);
  for (const [name, bytes] of files) dropped.set(name, bytes);
  return program;
}

export function acceptFiles(take: (files: File[]) => void): void {
  const picker = input("file");
  button("upload").onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files?.length) take([...picker.files]);
    picker.value = "";
  };
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
  const hover = (on: boolean) => document.body.classList.toggle("dropping", on);
  document.ondragover = (event) => {
    if (hover(hasFiles(event))) event.preventDefault();
  };
  document.ondragleave = () => hover(false);
  /* In the capturing phase, or the editor would paste the file's text where it fell. */
  document.addEventListener("drop", (event) => {
    hover(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    take([...event.dataTransfer.files]);
  }, true);
}
