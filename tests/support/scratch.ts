import { dirname, join } from "node:path";

/** A new folder that is removed at the end of a `using` block. */
export function scratchFolder() {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "platen-test-" }));
  return {
    path,
    join: (...names) => join(path, ...names),
    /** Writes text or bytes, and returns the file's path. */
    write(name, data) {
      const file = join(path, name);
      Deno.mkdirSync(dirname(file), { recursive: true });
      Deno.writeFileSync(file, typeof data === "string" ? new TextEncoder().encode(data) : data);
      return file;
    },
    list: (name = ".") => Array.from(Deno.readDirSync(join(path, name)), (e) => e.name).sort(),
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
