/** Writes objects of an existing PDF into a file, with all that they lead to. */

import { type PdfFile, ref } from "../file.ts";
import type { Source } from "../objects/source.ts";
import {
  type Dict,
  dict,
  Ref,
  serialise,
  Stream,
  type Value,
  Verbatim,
} from "../objects/values.ts";

export class Copier {
  /** The number in the new file of each object met so far. Null for one that is left out. */
  private readonly numbers = new Map<number | Stream, number | null>();
  private readonly unwritten: (readonly [Ref | Stream, number])[] = [];

  /** With `isUpdate` the file has the source's objects already, and only new streams are written. */
  constructor(
    private readonly source: Source,
    private readonly file: PdfFile,
    private readonly isUpdate = false,
  ) {}

  /** Has references to an object lead to one that the caller writes, or to nothing. */
  redirect(number: number, to: number | null): void {
    this.numbers.set(number, to);
  }

  /** The value as the new file has it. The objects that it needs are read and written by `flush`. */
  syntax(value: Value): string {
    return serialise(value, (one) => {
      if (one instanceof Ref && this.isUpdate) return `${one.number} ${one.generation} R`;
      const number = this.numberOf(one);
      return number === null ? "null" : ref(number);
    });
  }

  copy(value: Value): Verbatim {
    return new Verbatim(this.syntax(value));
  }

  /** A dictionary's syntax without its brackets. */
  entries(entries: Dict): string {
    return this.syntax(entries).slice(2, -2);
  }

  /** The number in the new file, which is taken now if the object has none yet. */
  numberOf(object: Ref | Stream): number | null {
    const key = object instanceof Ref ? object.number : object;
    if (!this.numbers.has(key)) {
      const number = this.source.get(object) === undefined ? null : this.file.reserve();
      this.numbers.set(key, number);
      if (number !== null) this.unwritten.push([object, number]);
    }
    return this.numbers.get(key)!;
  }

  async flush(): Promise<void> {
    for (let next; (next = this.unwritten.pop());) {
      const value = this.source.get(next[0]) ?? null, number = next[1];
      if (value instanceof Stream) {
        await this.file.stream(this.entries(this.storedAs(value)), value.data(), number);
      } else await this.file.object(this.syntax(value), number);
    }
  }

  /** A stream's entries without its length, and without a filter of the old file's encryption. */
  private storedAs({ dict: entries }: Stream): Dict {
    const { source } = this, plain = dict({ Length: undefined }, entries);
    const [filters, parameters] = ["Filter", "DecodeParms"].map((key) =>
      source.list(plain.get(key))
    );
    if (source.name(filters[0]) !== "Crypt") return plain;
    const rest = (list: Value[]): Value | undefined => list.length > 1 ? list.slice(1) : undefined;
    return dict({ Filter: rest(filters), DecodeParms: rest(parameters) }, plain);
  }
}
