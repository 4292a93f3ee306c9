/** Options of every type, unit, constraint and capability. They exercise front ends, not the scan. */

import { type Declaration, inGroup } from "../../scan/option_set.ts";

const EVEN = { min: 4, max: 192, step: 2 };
const WORDS = [-42, -8, 0, 17, 42, 256, 2 ** 16, 2 ** 24, 2 ** 30];
const FIRST_CHOICES = ["First entry", "Second entry"];

type Sample = Omit<Declaration, "type">;

const BOOLS: readonly Sample[] = [
  { name: "bool-soft-select-soft-detect", description: "An ordinary switch." },
  {
    name: "bool-hard-select-soft-detect",
    description: "A switch on the device that software can read.",
    settable: false,
    hardware: true,
  },
  {
    name: "bool-hard-select",
    description: "A switch on the device that software cannot see.",
    settable: false,
    readable: false,
    hardware: true,
  },
  { name: "bool-soft-detect", description: "A sensor.", settable: false },
  {
    name: "bool-soft-select-soft-detect-emulated",
    description: "A switch whose work the driver does.",
    emulated: true,
  },
  {
    name: "bool-soft-select-soft-detect-auto",
    description: "A switch that the device can set for itself.",
    automatic: true,
    auto: true,
  },
];

const INTS: readonly Sample[] = [
  { name: "int", description: "Any whole number.", initial: 42 },
  {
    name: "int-constraint-range",
    description: "A whole number in a range with steps.",
    unit: "pixel",
    constraint: EVEN,
    initial: 26,
  },
  {
    name: "int-constraint-word-list",
    description: "A whole number from a list.",
    unit: "bit",
    constraint: WORDS,
    initial: 42,
  },
  {
    name: "int-constraint-array",
    description: "Six whole numbers.",
    unit: "mm",
    initial: [-17, 0, -5, 42, 91, 2 ** 30],
  },
  {
    name: "int-constraint-array-constraint-range",
    description: "Six whole numbers in a range with steps.",
    unit: "dpi",
    constraint: EVEN,
    initial: [48, 6, 4, 92, 190, 16],
  },
  {
    name: "int-constraint-array-constraint-word-list",
    description: "Six whole numbers from a list.",
    unit: "percent",
    constraint: WORDS,
    initial: [-42, 0, -8, 17, 42, 42],
  },
  {
    name: "int-inexact",
    description: "A whole number that always comes out one higher than it was set.",
    initial: 67,
    onSet: (value) => (value as number) + 1 | 0,
  },
];

const FIXED: readonly Sample[] = [
  { name: "fixed", description: "Any fixed-point number.", initial: 42 },
  {
    name: "fixed-constraint-range",
    description: "A fixed-point number in a range with steps.",
    unit: "microsecond",
    constraint: { min: -42.17, max: 32767.9999, step: 2 },
    initial: 41.83,
  },
  {
    name: "fixed-constraint-word-list",
    description: "A fixed-point number from a list.",
    constraint: [-32.7, 12.1, 42, 129.5],
    initial: 42,
  },
];

const STRINGS: readonly Sample[] = [
  {
    name: "string",
    description: "Any text.",
    length: 96,
    initial:
      "This is the contents of the string option. Fill some more words to see how the frontend behaves.",
  },
  {
    name: "string-constraint-string-list",
    description: "One of a few choices.",
    constraint: [
      ...FIRST_CHOICES,
      "A third entry that goes on for so long that most menus will have to wrap or cut it",
    ],
    initial: FIRST_CHOICES[0],
  },
  {
    name: "string-constraint-long-string-list",
    description: "One of many choices.",
    constraint: [...FIRST_CHOICES, ...Array.from({ length: 44 }, (_, i) => String(i + 3))],
    initial: FIRST_CHOICES[0],
  },
];

const GAMMA_TABLES = ["red", "green", "blue", undefined].map((colour): Declaration => {
  const length = colour ? 256 : 4096;
  return {
    name: colour ? `${colour}-gamma-table` : "gamma-table",
    description: `A tone curve of ${length} entries for ${colour ?? "all colours"}.`,
    type: "int",
    constraint: { min: 0, max: 255, step: 1 },
    initial: Array.from({ length }, (_, i) => Math.floor(i * 255 / length)),
    advanced: true,
  };
});

export function sampleOptions(active: boolean, say: (message: string) => void): Declaration[] {
  const numbered = (type: Declaration["type"], samples: readonly Sample[], advanced: boolean) =>
    samples.map((sample, i): Declaration => ({
      initial: type === "bool" ? false : undefined,
      ...sample,
      description: `(${i + 1}/${samples.length}) ${sample.description}`,
      type,
      active,
      advanced,
    }));
  const button = {
    name: "button",
    description: "Logs a line when it is pressed.",
    onSet: () => say("the button was pressed"),
  };
  return [
    ...inGroup("Bool test options", numbered("bool", BOOLS, true)),
    ...inGroup("Int test options", [...numbered("int", INTS, true), ...GAMMA_TABLES]),
    ...inGroup("Fixed test options", numbered("fixed", FIXED, true)),
    ...inGroup("String test options", numbered("string", STRINGS, false)),
    ...inGroup("Button test options", numbered("button", [button], false)),
  ];
}
