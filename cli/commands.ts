/** The subcommands. Each is loaded only when it is called, which keeps start-up short. */

import type { CommandSpec } from "./flags.ts";

export interface Invocation {
  readonly args: readonly string[];
  /** The tool that platen stands in for, when it was called through a link of that name. */
  readonly alias?: string;
}

export interface CommandModule {
  /** What the help, the manual page and the completions are made from. Hidden commands have none. */
  readonly SPEC?: CommandSpec;
  /** The command lines of actions that have their own. */
  loadActions?(): Promise<readonly CommandSpec[]>;
  /** Does the work and returns the exit status. A thrown `PlatenError` is printed by the caller. */
  run(invocation: Invocation): Promise<number>;
}

export interface Command {
  readonly name: string;
  readonly summary: string;
  /** A link with this name runs the command as the tool that it replaces. */
  readonly alias?: string;
  /** Its link would hide a program that people have, so `platen link` makes it only by name. */
  readonly linkOnRequest?: boolean;
  /** For platen's own use or only for a link, and left out of the help. */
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
    name: "serve",
    summary: "scan from a browser, and offer OCR over HTTP",
    load: () => import("./serve.ts"),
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
    name: "tesseract",
    summary: "take the command line of Tesseract",
    alias: "tesseract",
    linkOnRequest: true,
    hidden: true,
    load: () => import("./tesseract.ts"),
  },
  {
    name: "libsane-bridge",
    summary: "hold libsane for another platen process",
    hidden: true,
    load: () => import("./libsane_bridge.ts"),
  },
  {
    name: "gimp-plug-in",
    summary: "scan for GIMP",
    hidden: true,
    load: () => import("./gimp/plug_in.ts"),
  },
  {
    name: "link",
    summary: "make links that stand in for the old tools",
    load: () => import("./link.ts"),
  },
  {
    name: "doctor",
    summary: "say what can work on this machine",
    load: () => import("./doctor.ts"),
  },
  {
    name: "completions",
    summary: "print completions for bash, zsh or fish",
    load: () => import("./completions.ts"),
  },
  {
    name: "man",
    summary: "print the manual page",
    load: () => import("./man.ts"),
  },
];
