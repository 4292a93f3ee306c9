/** Offers one device to SANE's `net` backend, as saned would. It asks for no password. */

import { causeOf, UsageError } from "../../base/errors.ts";
import { pause } from "../../scan/waiting.ts";
import { type Offer, Session } from "./session.ts";
import { Socket } from "./socket.ts";

/** Each may hold a message of the greatest size. Any more are hung up on. */
export const MAX_CLIENTS = 64;

/** After a failure to accept, such as for want of descriptors. */
const RETRY_MS = 100;

export interface SanedOptions extends Offer {
  readonly hostname: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Stops the server and hangs up on its clients. */
  readonly signal: AbortSignal;
}

export interface SanedServer {
  readonly port: number;
  /** Resolves once the server has been stopped and the device is closed. */
  readonly finished: Promise<void>;
}

async function acceptClients(listener: Deno.TcpListener, options: SanedOptions): Promise<void> {
  const { signal, onFailure } = options, sessions = new Map<Session, Promise<void>>();
  const offer: Offer = {
    ...options,
    onFailure: (error, client) => signal.aborted || onFailure?.(error, client),
  };
  if (signal.aborted) return listener.close();
  signal.addEventListener("abort", () => listener.close(), { once: true });
  while (!signal.aborted) {
    const connection = await listener.accept().catch(() => pause(signal.aborted ? 0 : RETRY_MS));
    if (!connection) continue;
    if (sessions.size >= MAX_CLIENTS) {
      connection.close();
      continue;
    }
    const session = new Session(new Socket(connection), offer);
    sessions.set(session, session.run().finally(() => sessions.delete(session)));
  }
  for (const session of sessions.keys()) session.stop();
  await Promise.all(sessions.values());
}

export function serveSaned(options: SanedOptions): SanedServer {
  const { hostname, port } = options;
  let listener: Deno.TcpListener;
  try {
    listener = Deno.listen({ hostname, port });
  } catch (error) {
    throw new UsageError(`cannot listen on ${hostname} port ${port}: ${causeOf(error)}`);
  }
  return { port: listener.addr.port, finished: acceptClients(listener, options) };
}
