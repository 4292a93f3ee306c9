/**
 * PDF's standard security handler, revisions 2 to 6: RC4 and AES under the user's or the owner's
 * password. What is added to a file is encrypted with the file's own key, so its passwords and
 * restrictions stay as they are, and the owner's password need not be known.
 */

import { cbc } from "@noble/ciphers/aes.js";
import { md5 } from "@noble/hashes/legacy.js";
import { sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesOf, type Cipher } from "../file.ts";
import { Parser } from "./parser.ts";
import {
  BadPdf,
  type Dict,
  nameOf,
  PdfString,
  type Ref,
  syntaxOf,
  textOf,
  type Value,
} from "./values.ts";

/** The standard's own filler for passwords of under 32 bytes. */
const FILLER = Uint8Array.fromHex(
  "28bf4e5e4e758a4164004e56fffa01082e2e00b6d0683e802f0ca9fe6453697a",
);
const BLOCK = 16, NOTHING = new Uint8Array(0), UNPADDED = { disablePadding: true };

function rc4(key: Uint8Array, data: Uint8Array): Uint8Array {
  const state = Uint8Array.from({ length: 256 }, (_, i) => i);
  let j = 0;
  const swap = (i: number, step: number): number => {
    const held = state[i];
    j = j + held + step & 255;
    state[i] = state[j];
    state[j] = held;
    return state[state[i] + held & 255];
  };
  for (let i = 0; i < 256; i++) swap(i, key[i % key.length]);
  j = 0;
  return data.map((byte, at) => byte ^ swap(at + 1 & 255, 0));
}

function same(a: Uint8Array, b: Uint8Array, length: number): boolean {
  return textOf(a.subarray(0, length)) === textOf(b.subarray(0, length));
}

function littleEndian(value: number, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, i) => value >> 8 * i);
}

/** The encryption dictionary's entries by their meaning. */
interface Lock {
  readonly revision: number;
  readonly keyLength: number;
  readonly permissions: number;
  readonly coversMetadata: boolean;
  readonly fileId: Uint8Array;
  entry(key: string): Uint8Array;
}

/** Algorithms 2, 6 and 7 of ISO 32000. */
function oldKey(lock: Lock, password: Uint8Array): Uint8Array | undefined {
  const { revision, keyLength, fileId } = lock, owner = lock.entry("O").subarray(0, 32);
  const filled = concatBytes(password, FILLER).subarray(0, 32);
  const stretched = (seed: Uint8Array, fed: number): Uint8Array => {
    let hash = md5(seed);
    for (let i = 0; revision > 2 && i < 50; i++) hash = md5(hash.subarray(0, fed));
    return hash.subarray(0, keyLength);
  };
  // RC4 is an exclusive or, so the order of its rounds does not matter.
  const rounds = (key: Uint8Array, data: Uint8Array): Uint8Array => {
    for (let i = 0; i < (revision > 2 ? 20 : 1); i++) data = rc4(key.map((b) => b ^ i), data);
    return data;
  };
  const asUser = (user: Uint8Array): Uint8Array | undefined => {
    const open = revision > 3 && !lock.coversMetadata ? littleEndian(-1, 4) : NOTHING;
    const seed = concatBytes(user, owner, littleEndian(lock.permissions, 4), fileId, open);
    const key = stretched(seed, keyLength);
    const proof = rounds(key, revision > 2 ? md5(concatBytes(FILLER, fileId)) : FILLER);
    return same(proof, lock.entry("U"), BLOCK) ? key : undefined;
  };
  return asUser(filled) ?? asUser(rounds(stretched(filled, BLOCK), owner));
}

/** Algorithms 2.A and 2.B. */
function newKey(lock: Lock, whole: Uint8Array): Uint8Array | undefined {
  const password = whole.subarray(0, 127);
  const hashed = (salt: Uint8Array, extra: Uint8Array): Uint8Array => {
    let hash: Uint8Array = sha256(concatBytes(password, salt, extra));
    for (let round = 0, last = 0; lock.revision > 5 && (round < 64 || last > round - 32); round++) {
      const input = concatBytes(...new Array(64).fill(concatBytes(password, hash, extra)));
      const mixed = cbc(hash.slice(0, 16), hash.slice(16, 32), UNPADDED).encrypt(input);
      hash = [sha256, sha384, sha512][mixed.subarray(0, 16).reduce((a, b) => a + b, 0) % 3](mixed);
      last = mixed[mixed.length - 1];
    }
    return hash.slice(0, 32);
  };
  for (const [role, extra] of [["U", NOTHING], ["O", lock.entry("U").subarray(0, 48)]] as const) {
    const proof = lock.entry(role), wrapped = lock.entry(`${role}E`).slice(0, 32);
    if (wrapped.length < 32 || !same(hashed(proof.subarray(32, 40), extra), proof, 32)) continue;
    return cbc(hashed(proof.subarray(40, 48), extra), new Uint8Array(BLOCK), UNPADDED)
      .decrypt(wrapped);
  }
}

/** `change` for each string in a value. A signature's own bytes are never encrypted. */
function mapStrings(value: Value, change: (bytes: Uint8Array) => Uint8Array): Value {
  if (value instanceof PdfString) return new PdfString(textOf(change(bytesOf(value.bytes))));
  if (Array.isArray(value)) return value.map((item) => mapStrings(item, change));
  if (!(value instanceof Map)) return value;
  return new Map([...value].map(([key, item]) => [
    key,
    key === "Contents" && value.has("ByteRange") ? item : mapStrings(item, change),
  ]));
}

export class Security implements Cipher {
  /** Whether the file opens only with a password, rather than just having restrictions. */
  readonly needsPassword: boolean;
  private readonly key: Uint8Array;
  private readonly coversMetadata: boolean;

  /** `entries` is the encryption dictionary, without references. */
  constructor(private readonly entries: Dict, readonly fileId: PdfString, password = "") {
    const number = (key: string, usual: number): number => Number(entries.get(key) ?? usual);
    const version = number("V", 0), revision = number("R", 2);
    const bits = version < 2 ? 40 : version < 4 ? number("Length", 40) : 128;
    if (nameOf(entries.get("Filter")) !== "Standard" || !(bits >= 5)) {
      throw new BadPdf("it is encrypted by a method that platen does not know");
    }
    const lock: Lock = {
      revision,
      // Some writers state the length in bytes.
      keyLength: Math.min(bits < 40 ? bits : bits >> 3, BLOCK),
      permissions: number("P", 0),
      coversMetadata: this.coversMetadata = version < 4 || entries.get("EncryptMetadata") !== false,
      fileId: bytesOf(fileId.bytes),
      entry(key) {
        const value = entries.get(key);
        return value instanceof PdfString ? bytesOf(value.bytes) : NOTHING;
      },
    };
    const keyFor = (bytes: Uint8Array): Uint8Array | undefined =>
      (revision > 4 ? newKey : oldKey)(lock, bytes);
    const open = keyFor(NOTHING);
    const key = open ?? keyFor(new TextEncoder().encode(password)) ?? keyFor(bytesOf(password));
    if (!key) throw new BadPdf("the password does not open it");
    this.key = key;
    this.needsPassword = !open;
  }

  /** The encryption dictionary, for a new file. */
  get dictionary(): string {
    return syntaxOf(this.entries);
  }

  isSameAs(other: Security | undefined): boolean {
    return this.dictionary === other?.dictionary;
  }

  decryptStrings(value: Value, ref: Ref): Value {
    const method = this.method(nameOf(this.entries.get("StrF")));
    return mapStrings(value, (bytes) => this.decrypt(bytes, ref, method));
  }

  decryptStream(entries: Dict, data: Uint8Array, ref: Ref): Uint8Array {
    return this.decrypt(data, ref, this.streamMethod(entries));
  }

  encryptSyntax(syntax: string, ref: Ref): string {
    const method = this.method(nameOf(this.entries.get("StrF")));
    const value = new Parser(bytesOf(syntax)).value();
    return syntaxOf(mapStrings(value, (bytes) => this.encrypt(bytes, ref, method)));
  }

  encryptStream(entries: string, data: Uint8Array, ref: Ref): Uint8Array {
    const parsed = new Parser(bytesOf(`<<${entries}>>`)).value() as Dict;
    return this.encrypt(data, ref, this.streamMethod(parsed));
  }

  /** The method of a named crypt filter: None, V2 (which is RC4), AESV2 or AESV3. */
  private method(filter = "Identity"): string {
    if (Number(this.entries.get("V") ?? 0) < 4) return "V2";
    const filters = this.entries.get("CF"), own = filters instanceof Map && filters.get(filter);
    return own instanceof Map && nameOf(own.get("CFM")) || "None";
  }

  private streamMethod(entries: Dict): string {
    const type = nameOf(entries.get("Type")),
      first = (key: string): Value | undefined => [entries.get(key)].flat()[0];
    if (type === "XRef" || (type === "Metadata" && !this.coversMetadata)) return "None";
    if (nameOf(first("Filter")) === "Crypt") {
      const parameters = first("DecodeParms");
      return this.method(parameters instanceof Map ? nameOf(parameters.get("Name")) : undefined);
    }
    const forAttachments = type === "EmbeddedFile" ? this.entries.get("EFF") : undefined;
    return this.method(nameOf(forAttachments ?? this.entries.get("StmF")));
  }

  private objectKey({ number, generation }: Ref, method: string): Uint8Array {
    if (method === "AESV3") return this.key;
    const salt = method === "AESV2" ? bytesOf("sAlT") : NOTHING;
    return md5(concatBytes(this.key, littleEndian(number, 3), littleEndian(generation, 2), salt))
      .slice(0, this.key.length + 5);
  }

  private decrypt(data: Uint8Array, ref: Ref, method: string): Uint8Array {
    if (method === "None") return data;
    const key = this.objectKey(ref, method);
    if (method === "V2") return rc4(key, data);
    if (data.length < 2 * BLOCK) return NOTHING;
    const plain = cbc(key, new Uint8Array(data.subarray(0, BLOCK)), UNPADDED)
      .decrypt(data.subarray(BLOCK, data.length & -BLOCK));
    const padding = plain[plain.length - 1];
    return padding <= BLOCK ? plain.subarray(0, plain.length - padding) : plain;
  }

  private encrypt(data: Uint8Array, ref: Ref, method: string): Uint8Array {
    if (method === "None") return data;
    const key = this.objectKey(ref, method);
    if (method === "V2") return rc4(key, data);
    // A keyed hash cannot be foreseen, and lets the same input give the same file.
    const start = sha256(concatBytes(key, littleEndian(ref.number, 4), sha256(data)))
      .slice(0, BLOCK);
    return concatBytes(start, cbc(key, start).encrypt(data));
  }
}
