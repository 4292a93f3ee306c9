/** TLS to a scanner, whose certificate is nearly always self-signed. */

import { isIP } from "node:net";
import { connect, type TLSSocket } from "node:tls";
import { ScanError } from "../../scan/status.ts";
import type { Address, Trust } from "./address.ts";
import type { Connection } from "./network.ts";

/** The start of a certificate's first field, in DER, where that says "X.509 version 3". */
const VERSION_3 = /^(30([0-7].|81..|82....|83......)){2}a003020102/;

/** Why the scanner is not to be trusted, if it is not, and what to do about it. */
function objection(socket: TLSSocket, trust: Trust): string | undefined {
  if (trust === "any" || (trust === "system" && socket.authorized)) return undefined;
  const { raw, fingerprint256 = "" } = socket.getPeerCertificate();
  // Deno does not make the holder of an older certificate prove that it has the key, so anyone
  // could show a copy, and a matching fingerprint would mean nothing.
  if (!VERSION_3.test(new Uint8Array(raw ?? []).toHex())) {
    return "the scanner's certificate is older than X.509 version 3 and cannot be checked; " +
      "install a new one, or end the device's name with #insecure";
  }
  const shown = fingerprint256.replaceAll(":", "").toLowerCase();
  if (trust === "system") {
    return `the scanner's certificate is not trusted (${socket.authorizationError}); ` +
      `to accept this one, end the device's name with #sha256=${shown}`;
  }
  if (shown === trust.sha256) return undefined;
  return `the scanner's certificate is not the one named: it has sha256=${shown}`;
}

/** Nothing is sent before the certificate is accepted. The connection lasts until `done` aborts. */
export async function connectSecurely(address: Address, done: AbortSignal): Promise<Connection> {
  if (done.aborted) throw new ScanError("cancelled");
  const { hostname: host, port, trust } = address, servername = isIP(host) ? undefined : host;
  const socket = connect({ host, port, servername, rejectUnauthorized: false });
  done.addEventListener("abort", () => socket.destroy(), { once: true });
  await new Promise((resolve, reject) => {
    socket.once("secureConnect", resolve).once("close", () => reject(new Error("closed")));
    socket.on("error", reject);
  }).catch((cause) => {
    if (cause.syscall) throw cause;
    // The runtime has neither RSA key exchange nor CBC ciphers, which is all that old firmware has.
    const advice = "try http://, or allow ECDHE with AES-GCM in the scanner's settings";
    throw new Error(`no TLS 1.2 or 1.3 session could be set up (${cause.message}); ${advice}`);
  });
  const problem = objection(socket, trust);
  if (problem) throw new ScanError("access-denied", problem);
  const pieces: AsyncIterator<Uint8Array> = socket[Symbol.asyncIterator]();
  return {
    send: (bytes) =>
      new Promise((resolve, reject) => socket.write(bytes, (e) => e ? reject(e) : resolve())),
    receive: async () => (await pieces.next()).value ?? null,
  };
}
