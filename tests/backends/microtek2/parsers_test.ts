/** Whatever a file or a scanner says, the driver fails cleanly or stays within the bed. */

import assert from "node:assert/strict";
import fc from "fast-check";
import {
  checkAttributes,
  parseAttributes,
  SOURCES,
} from "../../../backends/microtek2/attributes.ts";
import { parseConfig } from "../../../backends/microtek2/config.ts";
import { LineDecoder } from "../../../backends/microtek2/layouts.ts";
import { identify } from "../../../backends/microtek2/models.ts";
import { senseError } from "../../../backends/microtek2/sense.ts";
import { areaOf } from "../../../backends/microtek2/window.ts";
import { ScanError } from "../../../scan/status.ts";

const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 500 });
const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });

function unlessRefused(work) {
  try {
    work();
  } catch (error) {
    assert.ok(error instanceof ScanError, error);
  }
}

Deno.test("each line of a configuration is an option, an entry or a warning", () => {
  const word = fc.oneof(
    fc.constantFrom(
      "option",
      "scsi",
      "usb",
      "dump",
      "strip-height",
      "on",
      "*",
      '"',
      "#",
      "0x5",
      "3",
    ),
    fc.string({ minLength: 1 }),
  );
  const line = fc.array(word, { minLength: 1, maxLength: 9 }).map((words) => words.join(" "));
  check(fc.array(line), (lines) => {
    let warnings = 0;
    const { global, entries } = parseConfig(["/dev/sg0", ...lines], () => warnings++);
    assert.ok(warnings + entries.length <= lines.length + 1);
    for (const tuning of [global, ...entries.map(({ tuning }) => tuning)]) {
      assert.ok(tuning.stripHeight > 0 && tuning.dump <= 4);
    }
  });
});

Deno.test("any INQUIRY reply or sense data gives a message of printable text", () => {
  check(fc.uint8Array({ maxLength: 64, size: "max" }), (reply) => {
    assert.throws(
      () => identify(reply),
      (e) => e instanceof ScanError && /^[ -~]+$/.test(e.message),
    );
    assert.match(senseError("SET WINDOW", reply)?.message ?? "fine", /^[ -~]+$/);
  });
});

Deno.test("no window reaches beyond the bed, whatever the attributes and the area", () => {
  const edge = fc.double({ min: 0, max: 2000, noNaN: true }), span = fc.tuple(edge, edge);
  check(
    bytes(40),
    span,
    span,
    fc.boolean(),
    (reply, across, down, oddWidthFault) =>
      unlessRefused(() => {
        const attributes = parseAttributes(reply, SOURCES.flatbed, {}), { bed } = attributes;
        checkAttributes(attributes);
        const { left, top, width, height } = areaOf(across, down, attributes, { oddWidthFault });
        assert.ok(left >= 0 && top >= 0 && width >= 10 && height >= 10);
        assert.ok(left + width <= bed.width && top + height <= bed.height);
      }),
  );
});

Deno.test("a line that is accepted holds every sample that is taken from it", () => {
  const shape = fc.record({
    pixelsPerLine: fc.nat(12),
    bytesPerLine: fc.nat(80),
    depth: fc.constantFrom(8, 12),
    mode: fc.constantFrom("Color", "Gray"),
    layout: fc.constantFrom("chunky", "planar", "segregated", "paired"),
    oddWidthFault: fc.boolean(),
  });
  check(shape, (shape) =>
    unlessRefused(() => {
      const decoder = new LineDecoder({ ...shape, lines: 1 }, shape, {
        ...shape,
        planes: [2, 0, 1],
      }, shape);
      const line = new Uint8Array(shape.bytesPerLine).fill(1), third = Math.floor(line.length / 3);
      for (const i of [0, 1, 2]) {
        line[i * third] = "RGB".charCodeAt(i);
      }
      const [row] = decoder.rows(line);
      const isWhole = (sample) => (sample & 255) > 0 && (shape.depth === 8 || sample > 255);
      assert.ok(row.every((plane) => plane.length === shape.pixelsPerLine && plane.every(isWhole)));
    }));
});
