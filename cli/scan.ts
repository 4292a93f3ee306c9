/** `platen scan`, which is also scanimage. */

import { causeOf, InputError, UsageError } from "../base/errors.ts";
import { readInput, writeStdout } from "../base/files.ts";
import { VERSION } from "../base/version.ts";
import {
  type ByteSink,
  type EncodeOptions,
  type FileFormat,
  formatOfPath,
} from "../image/encode.ts";
import { PageFile, PNM_COMMENT } from "../job/output/page_file.ts";
import { type ScannedPage, scanPage } from "../scan/page.ts";
import { writePage } from "../scan/page_output.ts";
import { ScanError } from "../scan/status.ts";
import type { Invocation } from "./commands.ts";
import { wantsWorkflow, withoutWorkflow } from "./adf/flags.ts";
import type { Arguments } from "./flags.ts";
import { parseOwnFlags } from "./device/command_line.ts";
import { applySettings } from "./device/settings.ts";
import { printDevices, type Session, withDevice } from "./device/devices.ts";
import { printHelp } from "./device/help.ts";
import { listOptions } from "./device/option_listing.ts";
import { reporting } from "./device/reporting.ts";
import { type Batch, planBatch, runBatch, wantsBatch } from "./scan/batch.ts";
import { SPEC } from "./scan/spec.ts";
import { testReads } from "./scan/trial_reads.ts";
import { UnsignedError, Voice, withOldStatus } from "./voice.ts";

export { SPEC };

/** The scanimage whose behaviour is matched. Programs choose their flags by this number. */
const SANE_VERSION = "1.1.1";
const EXTENSIONS: Record<FileFormat, string> = { pnm: "pnm", tiff: "tif", png: "png", jpeg: "jpg" };
const MAX_BUFFER_KB = 1 << 16;
const MAX_PROFILE_BYTES = 15 << 20;

interface Job {
  readonly format: FileFormat;
  readonly encoding: EncodeOptions;
  readonly bufferSize?: number;
  readonly batch?: Batch;
}

function chooseFormat(flags: Arguments, voice: Voice): FileFormat {
  const named = flags.text("format"), path = flags.text("output-file");
  if (named !== undefined) {
    const format = formatOfPath(`.${named}`);
    if (format) return format;
    throw new UnsignedError(
      `Unknown output image format '${named}'.\nSupported formats: ${
        Object.keys(EXTENSIONS).join(", ")
      }.`,
    );
  }
  if (path !== undefined && path !== "-") {
    const format = formatOfPath(path);
    if (format) return format;
    throw new UnsignedError(
      voice.standsIn
        ? "Could not guess output format from the given path and no --format given."
        : `${path}: the name does not tell the format; add --format`,
    );
  }
  voice.nag("Output format is not set, using pnm as a default.");
  return (voice.standsIn ? undefined : formatOfPath(flags.text("batch") ?? "")) ?? "pnm";
}

async function readProfile(path: string): Promise<Uint8Array> {
  const profile = await readInput(path, { maxBytes: MAX_PROFILE_BYTES });
  if (new TextDecoder().decode(profile.subarray(36, 40)) === "acsp") return profile;
  throw new InputError(`${path}: not an ICC profile`);
}

/** scanimage goes on without a profile that it cannot use. */
async function chooseProfile(flags: Arguments, voice: Voice): Promise<Uint8Array | undefined> {
  const path = flags.text("icc-profile");
  try {
    return path === undefined ? undefined : await readProfile(path);
  } catch (error) {
    if (!voice.standsIn) throw error;
    voice.warn(causeOf(error));
  }
}

function chooseBufferSize(flags: Arguments): number | undefined {
  const kilobytes = flags.text("buffer-size") === ""
    ? 1024
    : flags.integer("buffer-size", 1, MAX_BUFFER_KB);
  return kilobytes && kilobytes * 1024;
}

async function planJob(flags: Arguments, voice: Voice): Promise<Job> {
  if (wantsBatch(flags) && flags.has("output-file")) {
    throw new UnsignedError("--batch and --output-file can't be used together.");
  }
  const format = chooseFormat(flags, voice);
  return {
    format,
    encoding: { comment: PNM_COMMENT, iccProfile: await chooseProfile(flags, voice) },
    bufferSize: chooseBufferSize(flags),
    batch: wantsBatch(flags) ? planBatch(flags, EXTENSIONS[format], voice) : undefined,
  };
}

async function scan(session: Session, job: Job, flags: Arguments, voice: Voice): Promise<number> {
  const { device, name, signal } = session, path = flags.text("output-file") ?? "-";
  const options = {
    ...reporting(voice, flags.has("progress")),
    signal,
    bufferSize: job.bufferSize,
  };
  const write = (page: ScannedPage, sink: ByteSink): Promise<void> =>
    writePage(page, job.format, sink, job.encoding);
  try {
    if (flags.has("test")) return await testReads(device, voice, signal);
    if (job.batch) return await runBatch(session, job.batch, voice, { ...options, write });
    if (path === "-" && !voice.standsIn && Deno.stdout.isTerminal()) {
      throw new UsageError("a picture is not for the terminal; name a file with -o, or redirect");
    }
    using file = new PageFile(path);
    await write(await scanPage(device, options), file.sink);
    file.commit();
    return 0;
  } catch (error) {
    if (!(error instanceof ScanError)) throw error;
    voice.failure(error, name);
    return error.exitStatus;
  }
}

async function runScan({ args, alias }: Invocation): Promise<number> {
  const spec = alias ? withoutWorkflow(SPEC) : SPEC;
  const flags = parseOwnFlags(spec.flags, args);
  const voice = new Voice(alias, flags.all("verbose").length);
  if (flags.has("version")) {
    const release = `${SANE_VERSION}-platen-${VERSION}; backend version ${SANE_VERSION}`;
    writeStdout(alias ? `${alias} (sane-backends) ${release}\n` : `platen ${VERSION}\n`);
    return 0;
  }
  if (flags.has("list-devices") || flags.has("formatted-device-list")) {
    await printDevices(flags, voice, flags.text("formatted-device-list"));
    return 0;
  }
  const scans = !["help", "all-options", "dont-scan", "test"].some((name) => flags.has(name));
  if (!alias && scans && wantsWorkflow(flags)) {
    return await (await import("./adf/workflow.ts")).runScanWorkflow({
      spec,
      args,
      flags,
      voice,
    });
  }
  const job = await planJob(flags, voice);
  if (flags.has("help")) {
    await printHelp(spec, args, flags, voice);
    return 0;
  }
  return await withDevice(flags, voice, async (session) => {
    await applySettings(session.device, spec, args, voice);
    if (flags.has("all-options")) {
      const options = await listOptions(session.device, { all: true, asScanimage: voice.standsIn });
      writeStdout(`\nAll options specific to device \`${session.name}':\n${options}\n`);
      return 0;
    }
    return flags.has("dont-scan") ? 0 : await scan(session, job, flags, voice);
  });
}

export function run(invocation: Invocation): Promise<number> {
  return withOldStatus(invocation.alias, () => runScan(invocation));
}
