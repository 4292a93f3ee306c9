/** The subcommands. Each is loaded only when it is called, which keeps start-up short. */

export interface Invocation {
  readonly args: readonly string[];
  /** The tool that platen stands in for, when it was called through a link of that name. */
  readonly alias?: string;
}

export interface CommandModule {
  /** Does the work and returns the exit status. A thrown `PlatenError` is printed by the caller. */
  run(invocation: Invocation): Promise<number>;
}

export interface Command {
  readonly name: string;
  readonly summary: string;
  /** A link with this name runs the command as the tool that it replaces. */
  readonly alias?: string;
  /** For platen's own use, and left out of the help. */
  readonly hidden?: boolean;
  load(): Promise<CommandModule>;
}

export const COMMANDS: readonly Command[] = [
  {
    name: "ocr",
    summary: "read the text in images and PDFs",
    alias: "gocr",
    load: () => import("./ocr.ts"),
  },
  {
    name: "watch",
    summary: "read every file that is put into a folder",
    load: () => import("./watch.ts"),
  },
  {
    name: "convert",
    summary: "convert images and PDF pages to another format",
    load: () => import("./convert.ts"),
  },
  {
    name: "scan",
    summary: "scan a page",
    alias: "scanimage",
    load: () => import("./scan.ts"),
  },
  {
    name: "adf",
    summary: "scan a stack from a document feeder",
    alias: "scanadf",
    load: () => import("./adf.ts"),
  },
  {
    name: "test-backend",
    summary: "check a scanner or its driver",
    load: () => import("./test_backend.ts"),
  },
  {
    name: "rawtoppm",
    summary: "turn raw RGB bytes into a PPM image",
    alias: "rawtoppm",
    load: () => import("./rawtoppm.ts"),
  },
  {
    name: "libsane-bridge",
    summary: "hold libsane for another platen process",
    hidden: true,
    load: () => import("./libsane_bridge.ts"),
  },
  {
    name: "link",
    summary: "make links that stand in for the old tools",
    load: () => import("./link.ts"),
  },
];
