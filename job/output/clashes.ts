/** Refuses, before anything is written, outputs that would destroy an input or each other. */

import { UsageError } from "../../base/errors.ts";
import { folderOf, followLinks, identity, isDescriptor, statOf } from "../../base/paths.ts";
import { isPictureName } from "../../image/file_names.ts";
import { nameOfFormat } from "../../image/formats.ts";

/** Enough for every signature. */
const HEAD_BYTES = 1024;

export interface Output {
  readonly path: string;
  /** Only the same kind may replace a picture or a PDF. */
  readonly kind: "text" | "pdf" | "picture";
}

/** A command's own files, such as lists and reports, which must not clash with a job's either. */
export interface SideFiles {
  readonly reads?: readonly string[];
  readonly writes?: readonly Output[];
}

function keyOf(path: string, { isFile, dev, ino }: Deno.FileInfo): string | undefined {
  if (!isFile) return undefined;
  return ino ? `${dev} ${ino}` : identity(path);
}

/**
 * The same for every path and link to one file, whether or not it exists yet. Undefined for streams
 * and devices, which nothing replaces.
 */
export function fileKey(path: string): string | undefined {
  if (path === "-" || isDescriptor(path)) return undefined;
  const info = statOf(path);
  if (info) return keyOf(path, info);
  try {
    const { target } = followLinks(path), folder = folderOf(target);
    return `${identity(folder || ".")}/${target.slice(folder.length)}`;
  } catch {
    // Opening it will say what is wrong.
    return undefined;
  }
}

/** What an existing file is, if it is a picture or a PDF. */
export function kindOfFile(path: string): "pdf" | "picture" | undefined {
  if (!statOf(path)?.isFile) return undefined;
  let head = new Uint8Array(HEAD_BYTES);
  try {
    using file = Deno.openSync(path);
    head = head.subarray(0, file.readSync(head) ?? 0);
  } catch {
    return undefined;
  }
  // Text that was read from a page may begin as a signature does.
  const format = isPictureName(`x${path}`) || head.includes(0) ? nameOfFormat(head) : undefined;
  return format === undefined ? undefined : format === "PDF" ? "pdf" : "picture";
}

/** An input of "-" stands for the file, if any, that standard input comes from. */
function inputKey(path: string): string | undefined {
  const file = path === "-" ? "/dev/stdin" : path, info = statOf(file);
  return info && keyOf(file, info);
}

/** Fails with a `UsageError` that names the first clash. */
export function refuseClashes(inputs: readonly string[], outputs: readonly Output[]): void {
  const written = new Map<string, string>();
  for (const { path } of outputs) {
    const key = fileKey(path);
    if (key === undefined) continue;
    const other = written.get(key);
    if (other !== undefined) {
      const names = other === path ? `${path} is` : `${other} and ${path} are one file,`;
      throw new UsageError(`${names} named for two outputs`);
    }
    written.set(key, path);
  }
  if (written.size === 0) return;
  for (const input of inputs) {
    const output = written.get(inputKey(input) ?? "");
    if (output === undefined) continue;
    const which = output === input ? "an input" : `the input ${input}`;
    throw new UsageError(`the output ${output} is ${which}, and would destroy it`);
  }
  for (const { path, kind } of outputs) {
    const there = isDescriptor(path) ? undefined : kindOfFile(path);
    if (there === undefined || there === kind) continue;
    const nouns = { text: "text", pdf: "a PDF", picture: "a picture" };
    throw new UsageError(
      `${path} is ${nouns[there]}, which ${nouns[kind]} would replace; ` +
        "was the output's name left out? If not, remove the file first",
    );
  }
}

/** A document as an output. */
export function asOutput({ path, format }: { path: string; format: string }): Output {
  return { path, kind: format === "pdf" ? "pdf" : "text" };
}

/** Whether the output is the only input, and both are PDF: a text layer is added in place. */
export function isInPlace(inputs: readonly string[], { path, kind }: Output): boolean {
  return kind === "pdf" && inputs.length === 1 && kindOfFile(path) === "pdf" &&
    inputKey(inputs[0]) === fileKey(path);
}
