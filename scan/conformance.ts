/** Exercises a device against the rules that SANE sets for every backend. */

import { causeOf } from "../base/errors.ts";
import { type Device, findOption, type FrameParameters, holdsSamples } from "./device.ts";
import { endJob, flawOf } from "./frame_reader.ts";
import { constrain, isRange, type Option, type OptionValue, sameValue } from "./option.ts";
import { hasStatus, ScanError } from "./status.ts";
import { pause, unlessAborted } from "./waiting.ts";

export interface Verdict {
  readonly rule: string;
  readonly outcome: "pass" | "fail" | "skip";
  /** What broke the rule, or why it could not be tried. */
  readonly reason?: string;
}

function expect(holds: unknown, otherwise: string): asserts holds {
  if (!holds) throw new Error(otherwise);
}

async function expectRefusal(call: Promise<unknown>, otherwise: string): Promise<void> {
  const outcome = await call.then(() => undefined, (error) => error);
  expect(outcome instanceof ScanError, outcome ? causeOf(outcome) : otherwise);
}

function satisfies(option: Option, value: OptionValue): boolean {
  // A greatest value between two steps is allowed, though rounding would not reach it.
  if (isRange(option.constraint) && value === option.constraint.max) return true;
  try {
    return sameValue(constrain(option, value), value);
  } catch {
    return false;
  }
}

const hasValue = ({ active, readable, type }: Option) => active && readable && type !== "button";

/** Visits the options that can be changed, and puts each one's value back afterwards. */
async function withEachSetting(
  device: Device,
  visit: (option: Option, value: OptionValue) => Promise<void>,
): Promise<void> {
  for (const { name } of device.options) {
    const option = findOption(device, name);
    if (!option || !hasValue(option) || !option.settable) continue;
    const value = await device.get(name);
    try {
      await visit(option, value);
    } finally {
      if (!sameValue(await device.get(name), value)) await device.set(name, value);
    }
  }
}

function checkDescriptors({ options }: Device): void {
  for (const [i, { name, constraint, settable, readable, hardware, type }] of options.entries()) {
    expect(/^[a-z][a-z0-9-]*$/.test(name), `"${name}" is not a valid option name`);
    expect(options.findIndex((other) => other.name === name) === i, `${name} occurs twice`);
    expect(!(settable && hardware), `${name} is set both by software and by a switch`);
    expect(!settable || readable || type === "button", `${name} can be set but not read`);
    const isEmpty = isRange(constraint)
      ? constraint.min > constraint.max
      : constraint?.length === 0;
    expect(!isEmpty, `${name} allows no value`);
  }
}

async function checkValues(device: Device): Promise<void> {
  for (const option of device.options.filter(hasValue)) {
    const value = await device.get(option.name);
    expect(satisfies(option, value), `${option.name} is ${value}, which it does not allow`);
  }
}

function checkReadBack(device: Device): Promise<void> {
  return withEachSetting(device, async ({ name }, value) => {
    const result = await device.set(name, value);
    expect(sameValue(await device.get(name), result.value), `${name} does not read as it was set`);
    expect(result.inexact || sameValue(result.value, value), `${name} changed without saying so`);
  });
}

function checkConstraints(device: Device): Promise<void> {
  return withEachSetting(device, async (option) => {
    const { name, constraint, type, length } = option;
    if (!constraint) return;
    if (type === "string") {
      return await expectRefusal(device.set(name, "?"), `${name} took a value not in its list`);
    }
    const beyond = (isRange(constraint) ? constraint.max : Math.max(...constraint as number[])) + 1;
    if (beyond >= (type === "fixed" ? 2 ** 15 : 2 ** 31)) return;
    try {
      const { inexact } = await device.set(name, length > 1 ? Array(length).fill(beyond) : beyond);
      expect(satisfies(option, await device.get(name)), `${name} took ${beyond}, beyond its limit`);
      expect(inexact, `${name} rounded ${beyond} without saying so`);
    } catch (error) {
      if (!hasStatus(error, "invalid")) throw error;
    }
  });
}

async function checkRefusals(device: Device): Promise<void> {
  for (const option of device.options.filter(({ active, settable }) => !active || !settable)) {
    const { name, type, length, constraint } = option;
    const first = isRange(constraint) ? constraint.min : constraint?.[0];
    const number = length > 1 ? Array(length).fill(first ?? 0) : first ?? 0;
    const value =
      { bool: false, button: null, string: first ?? "", int: number, fixed: number }[type];
    await expectRefusal(device.set(name, value), `${name} was set though it is not settable`);
  }
}

function checkReloads(device: Device): Promise<void> {
  // Other options may act at once on real hardware: a lamp, a calibration, a firmware setting.
  const harmless = ["mode", "source", "depth"];
  return withEachSetting(device, async ({ name, constraint }) => {
    if (!harmless.includes(name) || isRange(constraint)) return;
    for (const choice of constraint ?? []) {
      const before = JSON.stringify(device.options), frame = await device.parameters();
      const { reloadOptions, reloadParameters } = await device.set(name, choice);
      const after = JSON.stringify(device.options), { format, depth } = await device.parameters();
      expect(reloadOptions || before === after, `${name} ${choice} changed other options silently`);
      const sameFrame = format === frame.format && depth === frame.depth;
      expect(reloadParameters || sameFrame, `${name} ${choice} changed the frame silently`);
    }
  });
}

async function startFrame(device: Device): Promise<FrameParameters> {
  const frame = await device.start(), flaw = flawOf(frame);
  expect(!flaw, `the device announced ${flaw}`);
  return frame;
}

/** Reads a frame to its end with buffers of the given sizes, the last of them repeatedly. */
async function readFrame(device: Device, frame: FrameParameters, sizes: number[]): Promise<void> {
  const { lines, bytesPerLine } = frame, isSampled = holdsSamples(frame.format);
  const expected = isSampled && lines !== null ? lines * bytesPerLine : undefined;
  const buffer = new Uint8Array(Math.max(...sizes));
  let total = 0;
  for (let i = 0;; i++) {
    const size = sizes[Math.min(i, sizes.length - 1)];
    const count = await device.read(buffer.subarray(0, size));
    if (count === null) break;
    expect(count >= 0 && count <= size, `a read of ${size} bytes returned ${count}`);
    expect((total += count) <= (expected ?? Infinity), `more than the ${expected} bytes announced`);
    if (count === 0) await pause(1);
  }
  expect(
    total > 0 && total === (expected ?? total),
    `${total} bytes came, not ${expected ?? "some"}`,
  );
  expect(!isSampled || total % bytesPerLine === 0, "the frame ends in the middle of a line");
}

const LARGE_READ = 1 << 16;
const ODD_READS = [1, 2, 3, 5, 7, 1, 127, 255, 257, 4093];

async function readPage(device: Device, sizes: number[]): Promise<void> {
  const formats = [];
  while (formats.length < 3) {
    const frame = await startFrame(device);
    formats.push(frame.format);
    await readFrame(device, frame, sizes);
    if (frame.lastFrame) break;
  }
  const isPlanar = formats.length > 1 || ["red", "green", "blue"].includes(String(formats[0]));
  expect(!isPlanar || formats.toSorted().join() === "blue,green,red", `the frames were ${formats}`);
}

async function checkParameters(device: Device): Promise<void> {
  const started = await startFrame(device), asked = await device.parameters();
  for (const key of Object.keys(started) as (keyof FrameParameters)[]) {
    expect(started[key] === asked[key], `${key} was ${started[key]} and then ${asked[key]}`);
  }
  await readFrame(device, started, [LARGE_READ]);
}

async function checkCancel(device: Device): Promise<void> {
  await startFrame(device);
  await device.read(new Uint8Array(1));
  await device.cancel();
  await expectRefusal(device.read(new Uint8Array(1)), "a read succeeded after cancelling");
}

async function checkRestart(device: Device): Promise<void> {
  await startFrame(device);
  await device.cancel();
  await device.cancel();
  await readPage(device, [LARGE_READ]);
}

const RULES: Readonly<Record<string, (device: Device) => void | Promise<void>>> = {
  "options are well formed": checkDescriptors,
  "values meet their constraints": checkValues,
  "a value reads back as it was set": checkReadBack,
  "values beyond a constraint are rounded or refused": checkConstraints,
  "inactive and read-only options are refused": checkRefusals,
  "changes to other options and to the frame are announced": checkReloads,
  "reading without a scan is refused": (device) =>
    expectRefusal(device.read(new Uint8Array(1)), "a read succeeded before any start"),
  "a page has the size that was announced": (device) => readPage(device, [LARGE_READ]),
  "reads of odd sizes give the whole page": (device) => readPage(device, ODD_READS),
  "parameters hold still during a scan": checkParameters,
  "cancelling stops a scan": checkCancel,
  "a scan can start again after cancelling": checkRestart,
};

/** A verdict for each rule, as it is reached. The device starts five scans as it is set. */
export async function* checkDevice(
  device: Device,
  { signal }: { readonly signal?: AbortSignal } = {},
): AsyncGenerator<Verdict> {
  for (const [rule, check] of Object.entries(RULES)) {
    let verdict: Verdict = { rule, outcome: "pass" };
    try {
      await unlessAborted((async () => await check(device))(), signal);
    } catch (error) {
      if (signal?.aborted) throw error;
      const outcome = hasStatus(error, "no-docs") ? "skip" : "fail";
      verdict = { rule, outcome, reason: causeOf(error) };
    } finally {
      await endJob(device);
    }
    yield verdict;
  }
}
