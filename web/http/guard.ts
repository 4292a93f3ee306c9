/**
 * Who may ask. The Host check stops a web site from pointing its own name at this address, the
 * Origin check stops it from sending requests here, and the token stops other machines.
 */

import { createHash, timingSafeEqual } from "node:crypto";
import { UsageError } from "../../base/errors.ts";
import { HttpError } from "./failures.ts";

export interface Access {
  /** The address to listen on. */
  readonly hostname: string;
  readonly token?: string;
  /** Further names by which clients reach the server. */
  readonly allowedHosts: readonly string[];
}

const TOKEN = /^[!-~]{16,}$/;
const COOKIE_DAYS = 30;

function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|::1|\[::1\])$/i.test(hostname);
}

function digest(text: string): Uint8Array {
  return new Uint8Array(createHash("sha256").update(text).digest());
}

function same(given: string, wanted: string): boolean {
  return timingSafeEqual(digest(given), digest(wanted));
}

export class Guard {
  readonly #names: readonly string[];
  readonly #cookie: string;

  constructor(private readonly access: Access) {
    const { hostname, token, allowedHosts } = access;
    if (token === undefined && !isLoopback(hostname)) {
      throw new UsageError(
        `other machines can reach ${hostname}, so it needs a token: ` +
          "set PLATEN_TOKEN or give --token-file",
      );
    }
    if (token !== undefined && !TOKEN.test(token)) {
      throw new UsageError("the token must be 16 or more ASCII characters, without spaces");
    }
    const own = isLoopback(hostname) ? [] : [hostname, Deno.hostname(), `${Deno.hostname()}.local`];
    this.#names = [...own, ...allowedHosts].map((name) => name.toLowerCase());
    // Browsers share cookies between ports, so servers with other tokens need other names.
    const [name, value] = ["name", "value"].map((part) => digest(`${part} ${token}`).toHex());
    this.#cookie = `platen-${name.slice(0, 4)}=${value}`;
  }

  checkSite({ headers, method }: Request): void {
    const host = headers.get("host")?.toLowerCase() ?? "", origin = headers.get("origin");
    const name = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/.exec(host)?.[1] ?? "";
    // Nobody else's page is served from one of our addresses.
    const isAddress = /^(\d+(\.\d+){3}|\[.+\])$/.test(name) && !isLoopback(this.access.hostname);
    if (!isLoopback(name) && !isAddress && !this.#names.includes(name)) {
      throw new HttpError(403, `this server does not answer to "${host}"; see --allow-host`);
    }
    const isLink = method === "GET" && headers.get("sec-fetch-dest") === "document";
    const isForeign = origin === null
      ? /-site$/.test(headers.get("sec-fetch-site") ?? "") && !isLink
      : origin !== `http://${host}` && origin !== `https://${host}`;
    if (isForeign) throw new HttpError(403, "requests from other sites are refused");
  }

  checkToken({ headers }: Request): void {
    const { token } = this.access;
    if (token === undefined) return;
    const bearer = /^bearer +(\S+)$/i.exec(headers.get("authorization") ?? "")?.[1];
    const cookies = headers.get("cookie")?.split(/; */) ?? [];
    if (bearer ? same(bearer, token) : cookies.some((cookie) => same(cookie, this.#cookie))) return;
    const message = bearer ? "the token is wrong" : "send the token: Authorization: Bearer TOKEN";
    throw new HttpError(401, message, { "www-authenticate": "Bearer" });
  }

  /** Stands for the token in a browser, whose pictures and downloads can send no header. */
  sessionCookie({ headers }: Request): string {
    const secure = headers.get("origin")?.startsWith("https:") ? "; Secure" : "";
    const age = COOKIE_DAYS * 86400;
    return `${this.#cookie}; Path=/; Max-Age=${age}; HttpOnly; SameSite=Strict${secure}`;
  }
}
