/** PostScript and EPS, which an installed Ghostscript turns into PDF without loss. */

import { BadImage, damaged, type DecodeContext, Fields, type LazyPage } from "./codec.ts";
import { ByteBuffer } from "./encoder.ts";
import { overLimit, unpackedLimit } from "./packed.ts";
import { pages as pdfPages } from "./pdf.ts";

/** PostScript is a programming language, and a file need never end. */
const TIME_LIMIT_SECONDS = 60;
const MAX_MESSAGE_BYTES = 1 << 20;

const ARGUMENTS = [
  ...["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-dEPSCrop", "-dAutoRotatePages=/None"],
  ...["-dAutoFilterColorImages=false", "-dColorImageFilter=/FlateEncode"],
  ...["-dAutoFilterGrayImages=false", "-dGrayImageFilter=/FlateEncode"],
  ...["-sDEVICE=pdfwrite", "-sstdout=%stderr", "-sOutputFile=-", "-_"],
];

/** An EPS file from Windows wraps its program together with a preview. */
function unwrap(bytes: Uint8Array): Uint8Array {
  const file = new Fields(bytes, true);
  return bytes[0] === 0xc5 ? file.slice(file.u32(4), file.u32(8)) : bytes;
}

function startGhostscript(signal: AbortSignal, temporary: string): Deno.ChildProcess {
  // Under cron the PATH may lack even the usual places.
  const path = [Deno.env.get("PATH"), "/usr/local/bin", "/usr/bin"];
  // GS_OPTIONS could switch the sandbox off.
  const env = {
    GS_OPTIONS: "",
    // The sandbox leaves all of the temporary folder open, so the program gets an empty one.
    TMPDIR: temporary,
    TEMP: temporary,
    PATH: path.filter(Boolean).join(Deno.build.os === "windows" ? ";" : ":"),
  };
  const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
  try {
    return new Deno.Command("gs", { args: ARGUMENTS, env, signal, ...streams }).spawn();
  } catch (cause) {
    throw new BadImage("PostScript needs Ghostscript; install it so that `gs` runs", { cause });
  }
}

async function toPdf(program: Uint8Array, limit: number, temporary: string): Promise<Uint8Array> {
  const stop = new AbortController(), child = startGhostscript(stop.signal, temporary);
  const timer = setTimeout(
    () => stop.abort(new BadImage(`Ghostscript did not finish in ${TIME_LIMIT_SECONDS} seconds`)),
    1000 * TIME_LIMIT_SECONDS,
  );
  async function collect(stream: ReadableStream<Uint8Array>, max: number): Promise<Uint8Array> {
    const all = new ByteBuffer();
    for await (const bytes of stream) {
      if (all.length <= max) all.append(bytes);
      if (all.length > limit) stop.abort(overLimit(limit));
    }
    return all.take();
  }
  const [pdf, messages, { success }] = await Promise.all([
    collect(child.stdout, limit),
    collect(child.stderr, MAX_MESSAGE_BYTES),
    child.status,
    // Ghostscript stops reading at an error, which its status then tells.
    ReadableStream.from([program as Uint8Array<ArrayBuffer>]).pipeTo(child.stdin).catch(() => {}),
  ]).finally(() => clearTimeout(timer));
  stop.signal.throwIfAborted();
  if (success) return pdf;
  const cause = /Error: ([ -~]{1,80})/.exec(new TextDecoder().decode(messages))?.[1] ?? "a failure";
  throw damaged(`Ghostscript reports ${cause}`);
}

export async function* pages(bytes: Uint8Array, context: DecodeContext): AsyncGenerator<LazyPage> {
  const program = unwrap(bytes), temporary = await Deno.makeTempDir({ prefix: "platen-gs-" });
  const pdf = await toPdf(program, unpackedLimit(context), temporary)
    .finally(() => Deno.remove(temporary, { recursive: true }));
  yield* pdfPages(pdf, context);
}
