/** Scans on which Debian's driver and ours must agree: a name, the scanner's traits, the options. */

const ODD = "-x 10.3 -y 3", EVEN = "-x 10.7 -y 3";
const ACCESSORIES = { accessories: 0xc3, attached: 5, sheets: 1 };
const NARROW = { bed: [600, 900] };
const C3 = { format: 2, firstControlBit: 7, bed: [2550, 3500], optical: 300, abilities: 0x2f };
const CX = { ...C3, gammaTable: 1 };
const C6 = { ...NARROW, model: 0x9a, format: 2, firstControlBit: 18 };
const CALIBRATED = `--backend-calibration=yes ${ODD}`;
const BGR = { sequence: [2, 1, 0] }, GBR = { sequence: [1, 2, 0] };

/** Those whose pixels are the simulator's picture as it is. */
export const PLAIN = [
  ...[1, 2, 3, 4, 5].flatMap((format) =>
    [8, 12].flatMap((depth) =>
      [ODD, EVEN].map((
        area,
      ) => [`layout ${format}`, { format, gap: 2 }, `--depth ${depth} ${area}`])
    )
  ),
  ["planes in another order", { format: 2, ...GBR }, ODD],
  ["segments in another order", { format: 3, gap: 3, ...BGR }, ODD],
  ["segments over many strips", { format: 3, gap: 4 }, "--resolution 20 -x 20 -y 80"],
  ["more padding", { extraPadding: 6 }, ODD],
  ["planes right to left", { format: 2, rightToLeft: true }, `-l 7 ${ODD}`],
  ["segments right to left", { format: 3, rightToLeft: true }, `--depth 10 ${ODD}`],
  ["grey", {}, `--mode Gray ${ODD}`],
  ["deep grey", {}, `--mode Gray --depth 10 ${ODD}`],
  ["16-bit grey", { abilities: 0x8f, gammaTable: 0x20 }, `--mode Gray --depth 16 ${ODD}`],
  ["grey right to left", { rightToLeft: true }, `--mode Gray --depth 12 ${ODD}`],
  ["lineart", {}, `--mode Lineart --threshold 99 ${ODD}`],
  ["lineart right to left", { rightToLeft: true }, `--mode Lineart ${ODD}`],
  ["halftone", {}, `--mode Halftone --halftoning Slant ${ODD}`],
  ["the whole bed", {}, "--mode Gray --resolution 10"],
  ["the far corner", {}, "--resolution 600 -l 215.8 -t 297.1 -x 0.1 -y 0.08"],
  ["two resolutions", {}, `--resolution-bind=no --resolution 50 --y-resolution 150 ${ODD}`],
  ["a preview", {}, `--preview=yes --no-backtracking=yes ${ODD}`],
  ["the LightLid", {}, `--lightlid35=yes ${ODD}`],
  ["the transparency adapter", ACCESSORIES, "--source TMA --resolution 10"],
  ["the film strip", ACCESSORIES, `--source Filmstrip ${ODD}`],
  ["the feeder", ACCESSORIES, `--source ADF ${ODD}`],
  ["brightness and contrast", {}, `--brightness 150 --contrast 33 ${ODD}`],
  ["levels that push each other", {}, `--shadow 200 --channel Blue --highlight-b 9 ${ODD}`],
  [
    "exposure in the window",
    { format: 2 },
    `--scan-exposure-time 120 --channel Red --scan-exposure-time-r 310 ${ODD}`,
  ],
  [
    "exposure in the table",
    {},
    `--scan-exposure-time 120 --channel Green --scan-exposure-time-g 310 ${ODD}`,
  ],
  ["colour settings in grey", {}, `--channel Red --shadow-r 7 --mode Gray ${ODD}`],
  ["grey settings in lineart", {}, `--contrast 9 --gamma-correction Scalar --mode Lineart ${ODD}`],
  ["scalar gamma", {}, `--gamma-correction Scalar ${ODD}`],
  [
    "a gamma for each colour",
    {},
    `--gamma-correction Scalar --bind-gamma=no --scalar-gamma-r 0.5 --scalar-gamma-b 3 ${ODD}`,
  ],
  ["a custom table", {}, `--gamma-correction Custom --gamma-table [0]4095-[4095]0 ${ODD}`],
  [
    "a table for each colour",
    {},
    "--gamma-correction Custom --bind-gamma=no --red-gamma-table [0]9-[4095]99 " +
    `--green-gamma-table [0]0-[4095]4095 --blue-gamma-table [0]4095-[4095]0 ${ODD}`,
  ],
  ...[0x01, 0x02, 0x04, 0x08, 0x40].map((gammaTable) => [
    `gamma table type ${gammaTable}`,
    { gammaTable, abilities: 0x0f },
    `--gamma-correction Scalar ${ODD}`,
  ]),
  ["a table larger than the depth", { gammaTable: 0x40 }, ODD],
  ["status bits carried over", { status: [255, 255, 255, 255, 255, 0, 0xf8, 0, 255] }, ODD],
  ["the V300", { model: 0x85, shortInfo: true }, ODD],
  ["the V300's later firmware", { model: 0x85, firmware: "2.70" }, ODD],
  ["the X6", { model: 0x91, firmware: "1.00", lateStart: true, reportedFormat: 3 }, ODD],
  ["the X6 in 12 bits", { model: 0x98, firmware: "1.00" }, `--depth 12 ${ODD}`],
  ["an AGFA", { model: 0x9d, vendor: "AGFA" }, ODD],
  ["the 9800XL", { ...NARROW, model: 0xde, format: 4, fullRange: true }, `--depth 12 ${ODD}`],
  ...[300, 1200].map((dpi) => [
    "the X12USL",
    { ...NARROW, model: 0xb0, fullRange: true, gammaTable: 0x40, optical: 1200, maxDpi: 1200 },
    `--depth 14 --resolution ${dpi} -x 1 -y 1`,
  ]),
  ...[0x00, 0x01, 0x11, 0x15, 0x20, 0x21].map((shadingFunction) => [
    `shading function ${shadingFunction.toString(16)}`,
    { ...NARROW, shadingFunction },
    CALIBRATED,
  ]),
  ["calibration of planes", { ...NARROW, format: 2, ...GBR, rightToLeft: true }, CALIBRATED],
  [
    "calibration without gamma",
    { ...NARROW, model: 0x87, gammaTable: 4, shadingFunction: 1 },
    CALIBRATED,
  ],
  ["calibration over an even count of lines", { ...NARROW, strip: [40, 30] }, CALIBRATED],
  ["calibration on a narrow strip", { ...NARROW, strip: [40, 9] }, CALIBRATED],
];

/** Those in which the host changes the pixels. */
export const PROCESSED = [
  ["lineart from grey", { abilities: 0x0c }, "--mode Lineart --threshold 99 -x 11.4 -y 3"],
  ["the 6400XL's lineart", { model: 0x89, rightToLeft: true }, "--mode Lineart -x 11.4 -y 3"],
  ["an automatic threshold", {}, "--mode Lineart --lineart-auto-adjust=yes -x 11.4 -y 60"],
  ["gamma on the host", { model: 0x87 }, `--mode Gray --gamma-correction Scalar ${ODD}`],
  [
    "deep gamma on the host",
    { model: 0xa3, format: 2 },
    `--depth 12 --gamma-correction Scalar ${ODD}`,
  ],
  [
    "a table on the host",
    { model: 0xac, format: 3 },
    `--gamma-correction Custom --gamma-table [0]200-[254]0 ${ODD}`,
  ],
  ["no gamma table", { gammaTable: 0 }, `--mode Gray --gamma-correction Scalar ${ODD}`],
  ["the C6", C6, ODD],
  ["the C6 right to left", { ...C6, rightToLeft: true }, `--depth 12 --balance-fw ${ODD}`],
  ["the C3", { ...C3, model: 0xaf }, `--mode Gray ${ODD}`],
  ["the C3 in lineart", { ...C3, model: 0xaf }, "--mode Lineart -x 11.4 -y 3"],
  ["the 330cx", { ...CX, model: 0x94 }, `--balance-r 80 --brightness 120 ${ODD}`],
  ["the 330cx right to left", { ...CX, model: 0x70, rightToLeft: true }, ODD],
  ["the 330cx with other planes", { ...CX, model: 0x70, ...GBR }, ODD],
  ["the C6 with other planes", { ...C6, ...GBR }, ODD],
  ["the C6 in grey", C6, `--mode Gray --depth 10 --gamma-correction Scalar ${ODD}`],
  ["the 330cx in grey", { ...CX, model: 0x71 }, `--mode Gray ${ODD}`],
  ["the 330cx in lineart", { ...CX, model: 0xa0 }, "--mode Lineart -x 11.4 -y 3"],
  ["the 330cx uncalibrated", { ...CX, model: 0x94 }, `--backend-calibration=no ${ODD}`],
];
