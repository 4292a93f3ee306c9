/** The types of the functions in assembly/, where each parameter is described. */

/** A position in the workspace's memory. */
export type Address = number;

export interface Kernels {
  expandBits(from: Address, to: Address, width: number): void;
  mixChannels(
    from: Address,
    to: Address,
    width: number,
    channels: number,
    ground: number,
    red: number,
    green: number,
    blue: number,
  ): void;
  findHueEdges(
    from: Address,
    width: number,
    channels: number,
    span: number,
    minStep: number,
    ratio: number,
    to: Address,
  ): number;
  warp(
    from: Address,
    stride: number,
    height: number,
    to: Address,
    width: number,
    x: number,
    y: number,
    dx: number,
    dy: number,
  ): void;
  soften(corner: Address, stride: number, size: number, scratch: Address): void;
  cellLevels(from: Address, stride: number, low: Address, high: Address, mean: Address): void;
  cellThresholds(
    low: Address,
    high: Address,
    mean: Address,
    to: Address,
    columns: number,
    count: number,
    minContrast: number,
    lean: number,
  ): void;
  sampleCells(
    low: Address,
    high: Address,
    mean: Address,
    count: number,
    step: number,
    counts: Address,
  ): number;
  settleFlatCells(
    levels: Address,
    mean: Address,
    columns: number,
    count: number,
    queue: Address,
  ): void;
  findRuns(from: Address, stride: number, levels: Address, row: number, runs: Address): number;
  labelRuns(
    runs: Address,
    count: number,
    components: Address,
    capacity: number,
    lightInk: number,
  ): number;
  stripRules(
    runs: Address,
    count: number,
    chosen: Address,
    length: number,
    thickness: number,
    uprights: Address,
    uprightCount: Address,
  ): number;
  gatherContents(
    components: Address,
    count: number,
    minHeight: number,
    maxHeight: number,
    contents: Address,
    heights: Address,
  ): void;
  findScreens(
    components: Address,
    count: number,
    width: number,
    height: number,
    tileBits: number,
    maxDot: number,
    minDots: number,
    dots: Address,
    tiles: Address,
  ): number;
  sortShapes(
    components: Address,
    count: number,
    contents: Address,
    plane: Address,
    letterHeight: number,
    ruleLength: number,
    ruleThickness: number,
    dust: number,
    lineArt: Address,
    glyphs: Address,
  ): number;
  isBlock(width: number, height: number, area: number, letterHeight: number): 0 | 1;
  isDark(plane: Address, across: number, down: number): 0 | 1;
  isPhantom(plane: Address, left: number, top: number, right: number, bottom: number): 0 | 1;
  countPairs(
    feet: Address,
    count: number,
    step: number,
    reach: number,
    slope: number,
    band: number,
    rows: Address,
  ): number;
  cutLine(
    plane: Address,
    stride: number,
    height: number,
    left: number,
    groups: number,
    tops: Address,
    rowStep: number,
    columnStep: number,
    flip: number,
    scratch: Address,
    to: Address,
    columns: number,
  ): void;
  stretchContrast(line: Address, columns: number, histogram: Address): number;
  inkMasks(line: Address, columns: number, level: number, to: Address): void;
  convolve(
    input: Address,
    inputStep: number,
    taps: number,
    tapStep: number,
    tapBytes: number,
    weights: Address,
    channels: number,
    output: Address,
    outputStep: number,
    columns: number,
    skip: Address,
    wide: number,
  ): void;
  rankClasses(
    logits: Address,
    frameStep: number,
    frames: number,
    classes: number,
    reach: number,
    scale: number,
    to: Address,
  ): void;
  isDoubtful(frames: Address, count: number, frame: number, minDoubt: number): 0 | 1;
  findDoubtfulWords(
    frames: Address,
    count: number,
    standIn: number,
    minDoubt: number,
    to: Address,
  ): number;
  judgeFrames(
    frames: Address,
    count: number,
    logits: Address,
    step: number,
    scale: number,
    to: Address,
  ): void;
  decodeLine(
    frames: Address,
    count: number,
    language: Address,
    scratch: Address,
    spikes: Address,
  ): number;
  gramCost(grams: Address, history: Address, next: number): number;
}
