/** Big-endian fields, for the font and the colour profile that platen makes for itself. */

export function u16(...values: readonly number[]): number[] {
  return values.flatMap((value) => [value >> 8 & 255, value & 255]);
}

export function u32(...values: readonly number[]): number[] {
  return values.flatMap((value) => u16(value >>> 16, value));
}

export function ascii(text: string): number[] {
  return Array.from(text, (char) => char.charCodeAt(0));
}

export function zeros(count: number): number[] {
  return new Array<number>(count).fill(0);
}

export function padded(bytes: readonly number[]): number[] {
  return [...bytes, ...zeros(-bytes.length & 3)];
}

/** A directory with an entry for each table, and then the tables, the first of them at `start`. */
export function withDirectory(
  tables: Readonly<Record<string, readonly number[]>>,
  start: number,
  entry: (name: string, offset: number, table: readonly number[]) => number[],
): number[] {
  const directory: number[] = [], bodies: number[] = [];
  for (const [name, table] of Object.entries(tables)) {
    directory.push(...entry(name, start + bodies.length, table));
    bodies.push(...padded(table));
  }
  return [...directory, ...bodies];
}
