/** The Deno that goes into a self-extracting file: the running one, or npm's for another machine. */

import { createHash } from "node:crypto";
import { join } from "node:path";
import lock from "../../package-lock.json" with { type: "json" };

/** By Node's names for the system and the processor, with the npm package that has Deno for it. */
const PACKAGES: Readonly<Record<string, string>> = {
  "linux-x64": "@deno/linux-x64-glibc",
  "linux-arm64": "@deno/linux-arm64-glibc",
};

export const TARGETS: readonly string[] = Object.keys(PACKAGES);
export const HOST = `${process.platform}-${process.arch}`;

export interface Runtime {
  readonly target: string;
  /** Differs whenever the bytes do. */
  readonly id: string;
  read(): Uint8Array;
}

export function hostRuntime(): Runtime {
  const path = Deno.execPath(), { size } = Deno.statSync(path);
  const id = `${Deno.version.deno}-${Deno.build.target}-${size}`;
  return { target: HOST, id, read: () => Deno.readFileSync(path) };
}

function output(program: string, args: string[], cwd: string): Uint8Array {
  const { success, stdout } = new Deno.Command(program, { args, cwd, stderr: "inherit" })
    .outputSync();
  if (!success) throw new Error(`${program} ${args.join(" ")} failed`);
  return stdout;
}

/** npm fetches it when it is read, unless it is in npm's cache. The lock file vouches for it. */
export function runtimeFor(target: string, { offline }: { readonly offline: boolean }): Runtime {
  if (target === HOST) return hostRuntime();
  const name = PACKAGES[target];
  const { version, integrity } = Reflect.get(lock.packages, `node_modules/${name}`);
  const read = (): Uint8Array => {
    const folder = Deno.makeTempDirSync({ prefix: "platen-runtime-" });
    try {
      const source = offline ? "--offline" : "--prefer-offline";
      output("npm", ["pack", "--loglevel=error", source, `${name}@${version}`], folder);
      const [{ name: tarball }] = Deno.readDirSync(folder);
      const digest = createHash("sha512").update(Deno.readFileSync(join(folder, tarball)));
      if (`sha512-${digest.digest("base64")}` !== integrity) {
        throw new Error(`${tarball} is not what package-lock.json describes`);
      }
      return output("tar", ["-xzOf", tarball, "package/deno"], folder);
    } finally {
      Deno.removeSync(folder, { recursive: true });
    }
  };
  return { target, id: `${version}-${target}`, read };
}
