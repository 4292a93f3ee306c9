/** The networks in the workspace. Those that a page may do without are loaded on demand. */

import { type EmbeddedFile, readAside, readPart } from "../../base/embedded_file.ts";
import type { Address, Workspace } from "../kernels/workspace.ts";
import classifier from "../model/classifier.bin" with { type: "bytes" };
import language from "../model/language.bin" with { type: "bytes" };
import recogniser from "../model/recogniser.bin" with { type: "bytes" };
import scout from "../model/scout.bin" with { type: "bytes" };
import type { Script } from "../scripts.ts";
import { type Model, parseModel } from "./model.ts";

interface Files {
  readonly network: EmbeddedFile;
  readonly language?: EmbeddedFile;
}

type Read = (file: EmbeddedFile, start: number, target: Uint8Array) => unknown;

/** A script other than Latin, by the classifier's name. Chinese and Japanese share one network. */
export type Writing = Exclude<Script, "latin" | "chinese" | "japanese"> | "han";

export function writingOf(script: Script): Writing | "latin" {
  return script === "chinese" || script === "japanese" ? "han" : script;
}

const FILES: Readonly<Record<Writing, () => Promise<Files>>> = {
  cyrillic: () => import("../model/cyrillic.ts"),
  greek: () => import("../model/greek.ts"),
  han: () => import("../model/han.ts"),
  korean: () => import("../model/korean.ts"),
  arabic: () => import("../model/arabic.ts"),
  hebrew: () => import("../model/hebrew.ts"),
  devanagari: () => import("../model/devanagari.ts"),
  thai: () => import("../model/thai.ts"),
};

const CRISP_SCOUT = (): Promise<Files> => import("../model/crisp_scout.ts");
const PROOFREADER = (): Promise<Files> => import("../model/proofreader.ts");
const VIETNAMESE = (): Promise<Files> => import("../model/vietnamese.ts");

export const WRITINGS = Object.keys(FILES) as readonly Writing[];

/** Room for all of them, since a page's memory is given back when it is done. */
const RESERVED_BYTES = 19_000_000;
const ALIGNMENT = 64;

/** One reads all of a line, the other its doubtful words. The first's classes begin the second's. */
export interface Pair {
  readonly scout: Model;
  readonly recogniser: Model;
}

/** What every page needs. */
export interface LatinModels extends Pair {
  readonly classifier: Model;
}

export class Models {
  readonly latin: LatinModels;
  /** The recogniser's large files are read while the first picture is decoded. */
  readonly ready: Promise<unknown>;
  private readonly loaded = new Map<() => Promise<Files>, Model>();
  private free: Address;
  private readonly end: Address;

  constructor(private readonly workspace: Workspace) {
    this.free = workspace.allocate(RESERVED_BYTES);
    this.end = this.free + RESERVED_BYTES;
    const reads: Promise<void>[] = [];
    this.latin = {
      scout: this.load({ network: scout }),
      recogniser: this.load(
        { network: recogniser, language },
        (...part) => reads.push(readAside(...part)),
      ),
      classifier: this.load({ network: classifier }),
    };
    this.ready = Promise.all(reads);
    // A failure is reported to whoever needs the weights.
    this.ready.catch(() => {});
  }

  of(writing: Writing): Promise<Model> {
    return this.onDemand(FILES[writing]);
  }

  /** For crisp Latin type. It has the scout's classes. */
  crispScout(): Promise<Model> {
    return this.onDemand(CRISP_SCOUT);
  }

  /** For crisp Latin type. It has the recogniser's classes. */
  async proofreader(): Promise<Model> {
    return { ...await this.onDemand(PROOFREADER), language: this.latin.recogniser.language };
  }

  vietnamese(): Promise<Model> {
    return this.onDemand(VIETNAMESE);
  }

  private async onDemand(files: () => Promise<Files>): Promise<Model> {
    const model = this.loaded.get(files) ?? this.load(await files());
    this.loaded.set(files, model);
    return model;
  }

  private load({ network, language }: Files, read: Read = readPart): Model {
    const [description, start] = parseModel(network), weights = this.store(network, start, read);
    return { ...description, weights, language: language && this.store(language, 0, read) };
  }

  private store(file: EmbeddedFile, start: number, read: Read): Address {
    const address = this.free, length = file.length - start;
    this.free += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    if (this.free > this.end) throw new Error("the models do not fit the room that they have");
    read(file, start, this.workspace.bytes(address, length));
    return address;
  }
}
