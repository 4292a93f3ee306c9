/** The networks in the workspace. Those that a page may do without are loaded on demand. */

import type { Address, Workspace } from "../kernels/workspace.ts";
import classifier from "../model/classifier.bin" with { type: "bytes" };
import language from "../model/language.bin" with { type: "bytes" };
import recogniser from "../model/recogniser.bin" with { type: "bytes" };
import scout from "../model/scout.bin" with { type: "bytes" };
import type { Script } from "../scripts.ts";
import { type Model, parseModel } from "./model.ts";

interface Files {
  readonly network: Uint8Array;
  readonly language?: Uint8Array;
}

/** A script other than Latin, by the classifier's name. Chinese and Japanese share one network. */
export type Writing = Exclude<Script, "latin" | "chinese" | "japanese"> | "han";

const FILES: Partial<Record<Writing, () => Promise<Files>>> = {
  cyrillic: () => import("../model/cyrillic.ts"),
};

const PROOFREADER = (): Promise<Files> => import("../model/proofreader.ts");

export const WRITINGS = Object.keys(FILES) as readonly Writing[];

/** Room for all of them, since a page's memory is given back when it is done. */
const RESERVED_BYTES = 15_000_000;
const ALIGNMENT = 64;

/** What every page needs. The scout's classes are the first of the recogniser's. */
export interface LatinModels {
  readonly scout: Model;
  readonly recogniser: Model;
  readonly classifier: Model;
}

function load(store: (bytes: Uint8Array) => Address, { network, language }: Files): Model {
  const [description, weights] = parseModel(network);
  return { ...description, weights: store(weights), language: language && store(language) };
}

export class Models {
  readonly latin: LatinModels;
  private readonly loaded = new Map<() => Promise<Files>, Model>();
  private free: Address;
  private readonly end: Address;

  constructor(private readonly workspace: Workspace) {
    const store = (bytes: Uint8Array): Address => workspace.store(bytes);
    this.latin = {
      scout: load(store, { network: scout }),
      recogniser: load(store, { network: recogniser, language }),
      classifier: load(store, { network: classifier }),
    };
    this.free = workspace.allocate(RESERVED_BYTES);
    this.end = this.free + RESERVED_BYTES;
  }

  of(writing: Writing): Promise<Model> {
    return this.onDemand(FILES[writing]!);
  }

  /** For crisp Latin type. It has the recogniser's classes. */
  async proofreader(): Promise<Model> {
    return { ...await this.onDemand(PROOFREADER), language: this.latin.recogniser.language };
  }

  private async onDemand(files: () => Promise<Files>): Promise<Model> {
    const model = this.loaded.get(files) ?? load((bytes) => this.store(bytes), await files());
    this.loaded.set(files, model);
    return model;
  }

  private store(bytes: Uint8Array): Address {
    const address = this.free;
    this.free += Math.ceil(bytes.length / ALIGNMENT) * ALIGNMENT;
    if (this.free > this.end) throw new Error("the models do not fit the room that they have");
    this.workspace.bytes(address, bytes.length).set(bytes);
    return address;
  }
}
