/**
 * An existing PDF as objects that can be looked up and replaced. PDFium draws pages, but neither
 * shows a file's objects nor says where they lie, and both are needed to add to it.
 */

import {
  type CrossReference,
  MAX_OBJECTS,
  objectAt,
  readCrossReference,
  searchForObjects,
  unlessBad,
} from "./cross_reference.ts";
import { applyFilter } from "./filters.ts";
import { find, Parser } from "./parser.ts";
import type { Security } from "./security.ts";
import {
  BadPdf,
  type Dict,
  dict,
  Name,
  nameOf,
  PdfString,
  Ref,
  Stream,
  textOf,
  type Value,
} from "./values.ts";

/** What a page may take from the nodes above it. */
const INHERITED = ["Resources", "MediaBox", "CropBox", "Rotate"];
/** A reference may lead to another, but not for ever. */
const MAX_HOPS = 16;

type Lookup = Value | undefined;

export class Source {
  /** The file from its header on, which is where its offsets count from. */
  readonly body: Uint8Array;
  readonly version: string;
  security?: Security;
  /** The first thing that was found broken. */
  damage?: string;
  /** Whether its tables of objects and its list of pages hold, whatever else is damaged. */
  canBeAddedTo = false;
  /** Each page's dictionary has been given what it inherits. */
  readonly pages: Ref[] = [];
  /** The numbers of the page tree's inner nodes. */
  readonly branches = new Set<number>();
  /** The objects that have been replaced, by number. */
  readonly changed = new Map<number, Ref>();
  private index: CrossReference = { places: new Map(), trailer: new Map() };
  private readonly objects = new Map<number, Value>();
  private readonly containers = new Map<number, Map<number, Value>>();

  private constructor(readonly bytes: Uint8Array) {
    this.body = bytes.subarray(Math.max(find(bytes, "%PDF-"), 0));
    this.version = /\d\.\d/.exec(textOf(this.body.subarray(0, 8)))?.[0] ?? "1.7";
  }

  /** Throws `BadPdf` if not even a search finds its pages. */
  static async open(bytes: Uint8Array, password?: string): Promise<Source> {
    let source = new Source(bytes);
    try {
      await source.load(readCrossReference(source.body, (one) => source.decode(one)), password);
    } catch (error) {
      if (!(error instanceof BadPdf)) throw error;
      source = new Source(bytes);
      source.damage = error.message;
      await source.load(searchForObjects(source.body), password);
    }
    return source;
  }

  get trailer(): Dict {
    return this.index.trailer;
  }

  get table(): CrossReference["table"] {
    return this.index.table;
  }

  get catalog(): Dict {
    return this.dict(this.trailer.get("Root")) ?? new Map();
  }

  /** The first object number that is not taken. */
  get size(): number {
    let size = Math.min(Math.floor(this.number(this.trailer.get("Size")) ?? 1), MAX_OBJECTS);
    for (const number of this.index.places.keys()) size = Math.max(size, number + 1);
    return size;
  }

  /** The part of its identifier that stays through all revisions. */
  get fileId(): PdfString {
    return this.string(this.list(this.trailer.get("ID"))[0]) ?? new PdfString("");
  }

  /** The value, or what it refers to. Undefined for null. */
  get(value: Lookup): Lookup {
    for (let hops = 0; value instanceof Ref; hops++) {
      value = hops < MAX_HOPS ? this.object(value.number) : null;
    }
    return value ?? undefined;
  }

  /** Of a stream, its dictionary. */
  dict(value: Lookup): Dict | undefined {
    const found = this.get(value);
    return found instanceof Stream ? found.dict : found instanceof Map ? found : undefined;
  }

  /** An array's items. Anything else counts as a list of itself. */
  list(value: Lookup): Value[] {
    const found = this.get(value);
    return Array.isArray(found) ? found : found === undefined ? [] : [value!];
  }

  name(value: Lookup): string | undefined {
    return nameOf(this.get(value));
  }

  number(value: Lookup): number | undefined {
    const found = this.get(value);
    return typeof found === "number" ? found : undefined;
  }

  string(value: Lookup): PdfString | undefined {
    const found = this.get(value);
    return found instanceof PdfString ? found : undefined;
  }

  stream(value: Lookup): Stream | undefined {
    const found = this.get(value);
    return found instanceof Stream ? found : undefined;
  }

  /** Follows keys through nested dictionaries. The last value is not resolved. */
  at(value: Lookup, ...keys: readonly string[]): Lookup {
    return keys.reduce((found, key) => this.dict(found)?.get(key), value);
  }

  replace(ref: Ref, value: Value): void {
    const place = this.index.places.get(ref.number);
    const generation = place && "generation" in place ? place.generation : 0;
    this.objects.set(ref.number, value);
    this.changed.set(ref.number, new Ref(ref.number, generation));
  }

  /** Sets or removes entries of a dictionary, and returns what now stands for it. */
  edit(target: Value, entries: Readonly<Record<string, Value | undefined>>): Value {
    const edited = dict(entries, this.dict(target));
    if (!(target instanceof Ref)) return edited;
    this.replace(target, edited);
    return target;
  }

  /** A stream's data with its filters undone. */
  decode({ dict, data }: Stream): Uint8Array {
    const parameters = this.list(dict.get("DecodeParms"));
    return this.list(dict.get("Filter")).reduce<Uint8Array>(
      (bytes, filter, i) =>
        applyFilter(
          this.name(filter) ?? "",
          bytes,
          (key, usual) => this.number(this.at(parameters[i], key)) ?? usual,
        ),
      data(),
    );
  }

  /** The keys and values of a name tree or a number tree. */
  treeEntries(root: Lookup): [key: Lookup, value: Value][] {
    const entries: [Lookup, Value][] = [], seen = new Set<Dict>();
    for (const waiting = [root]; waiting.length > 0;) {
      const node = this.dict(waiting.pop());
      if (!node || seen.has(node)) continue;
      seen.add(node);
      const pairs = this.list(node.get("Names") ?? node.get("Nums"));
      for (let i = 1; i < pairs.length; i += 2) entries.push([this.get(pairs[i - 1]), pairs[i]]);
      for (const kid of this.list(node.get("Kids")).toReversed()) waiting.push(kid);
    }
    return entries;
  }

  private async load(index: CrossReference, password?: string): Promise<void> {
    this.index = index;
    const lock = this.withoutReferences(this.trailer.get("Encrypt") ?? null);
    if (lock instanceof Map) {
      this.security = new (await import("./security.ts")).Security(lock, this.fileId, password);
      this.objects.clear();
    }
    if (!index.table) this.listContainedObjects();
    // All are read now, so that a damaged file is known before any of it is written.
    for (const number of index.places.keys()) this.object(number);
    if (!index.table && !this.catalog.has("Pages")) {
      const root = [...index.places.keys()].map((number) => new Ref(number))
        .findLast((ref) => this.name(this.at(ref, "Type")) === "Catalog");
      this.trailer.set("Root", root ?? null);
    }
    this.canBeAddedTo = index.table !== undefined;
    this.findPages();
  }

  private withoutReferences(value: Value, depth = 0): Value {
    const found = depth < MAX_HOPS ? this.get(value) ?? null : null;
    if (!(found instanceof Map)) return found;
    return new Map([...found].map(([key, one]) => [key, this.withoutReferences(one, depth + 1)]));
  }

  private object(number: number): Value {
    if (!this.objects.has(number)) {
      // An object that needs itself to be read finds null.
      this.objects.set(number, null);
      this.objects.set(number, this.read(number));
    }
    return this.objects.get(number)!;
  }

  private read(number: number): Value {
    const place = this.index.places.get(number), { security } = this;
    if (!place || number === 0) return null;
    if ("container" in place) return this.contained(place.container).get(number) ?? null;
    if (place.offset === 0) {
      this.damage ??= `object ${number} is missing`;
      return null;
    }
    const { ref, value, isFlawed } = objectAt(this.body, place.offset, (one) => this.get(one));
    if (ref.number !== number) throw new BadPdf("an object is not where its table says");
    if (isFlawed) this.damage ??= `object ${number} is malformed`;
    if (!security) return value;
    if (!(value instanceof Stream)) return security.decryptStrings(value, ref);
    const entries = security.decryptStrings(value.dict, ref) as Dict;
    return new Stream(entries, () => security.decryptStream(entries, value.data(), ref));
  }

  /** The objects in an object stream. */
  private contained(container: number): Map<number, Value> {
    const known = this.containers.get(container);
    if (known) return known;
    const stream = this.stream(new Ref(container)), objects = new Map<number, Value>();
    this.containers.set(container, objects);
    if (!stream) throw new BadPdf("an object stream is missing");
    const data = this.decode(stream), header = new Parser(data);
    const [count, first] = ["N", "First"].map((key) => this.number(stream.dict.get(key)) ?? 0);
    for (let i = 0; i < count; i++) {
      objects.set(header.integer(), new Parser(data, first + header.integer()).value());
    }
    return objects;
  }

  private listContainedObjects(): void {
    const { places } = this.index;
    const loose = [...places].flatMap(([number, place]) =>
      place && "offset" in place ? [{ number, place }] : []
    ).sort((a, b) => a.place.offset - b.place.offset);
    for (const { number: container, place } of loose) {
      places.set(container, place);
      if (this.name(this.at(new Ref(container), "Type")) !== "ObjStm") continue;
      for (const number of unlessBad(() => this.contained(container))?.keys() ?? []) {
        places.set(number, { container });
      }
    }
    this.objects.clear();
  }

  private findPages(): void {
    const waiting = [{ node: this.catalog.get("Pages"), above: dict({}) }];
    const seen = new Set<Dict>();
    let unused = this.size;
    for (let next; (next = waiting.pop());) {
      const { node, above } = next,
        entries = this.dict(node),
        isNew = entries && !seen.has(entries);
      const isBranch = entries?.has("Kids") || this.name(entries?.get("Type")) === "Pages";
      if (!isNew || !(node instanceof Ref)) {
        this.damage ??= "its list of pages is malformed";
        this.canBeAddedTo = false;
      }
      if (!entries || (isBranch && !isNew)) continue;
      seen.add(entries);
      const inherited = dict({}, above);
      for (const key of INHERITED) {
        if (this.get(entries.get(key)) !== undefined) inherited.set(key, entries.get(key)!);
      }
      if (isBranch) {
        if (node instanceof Ref) this.branches.add(node.number);
        const kids = this.list(entries.get("Kids"));
        for (const kid of kids.toReversed()) waiting.push({ node: kid, above: inherited });
        continue;
      }
      // A page that is listed twice, or is no object of its own, becomes one.
      const ref = isNew && node instanceof Ref ? node : new Ref(unused++);
      const page = dict({ Type: new Name("Page") }, new Map([...entries, ...inherited]));
      this.objects.set(ref.number, page);
      this.pages.push(ref);
      seen.add(page);
    }
    if (this.pages.length === 0) throw new BadPdf("its pages cannot be found");
    if (this.number(this.at(this.catalog, "Pages", "Count")) !== this.pages.length) {
      this.damage ??= "it miscounts its pages";
    }
  }
}
