/** The connections to a saned server: one call at a time, with passwords on demand. */

import { causeOf } from "../../base/errors.ts";
import { type RawParameters, STATUS } from "../../ffi/libsane_types.ts";
import { ScanError, STATUSES } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { checkStatus } from "../sane/handle.ts";
import { Login } from "../sane/login.ts";
import { SerialQueue } from "../../base/serial_queue.ts";
import { type Host, hostLabel } from "./hosts.ts";
import {
  AUTHORIZE,
  GET_PARAMETERS,
  INIT,
  isSupportedVersion,
  type Procedure,
  START,
  VERSION,
} from "./protocol.ts";
import { Socket } from "./socket.ts";
import { WireError, word } from "./wire.ts";

/** A chain of servers asks once for each link. */
const MAX_CHALLENGES = 8;

function field(reply: unknown, name: "status" | "resource"): unknown {
  return typeof reply === "object" ? (reply as Record<string, unknown>)[name] : undefined;
}

export class Client {
  readonly #queue = new SerialQueue();
  readonly #login: Login;
  readonly #closed = new AbortController();
  #socket?: Socket;
  #data?: Socket;

  constructor(
    private readonly host: Host,
    private readonly connectTimeoutMs: number,
    private readonly context: BackendContext,
  ) {
    this.#login = new Login(context);
  }

  /** Connects and agrees on the protocol. */
  async greet(): Promise<void> {
    this.#socket = await this.#dial(this.host);
    await this.#inTurn(async () => {
      const user = Deno.env.get("USER") ?? "";
      const reply = await this.#exchange(INIT, { version: VERSION, user }).catch((error) => {
        throw new WireError(`${causeOf(error)}; does its saned.conf allow this host?`);
      });
      if (STATUSES[reply.status]) checkStatus(reply.status);
      if (reply.status === STATUS.good && isSupportedVersion(reply.version)) return;
      throw new WireError("the server does not speak version 3 of the saned protocol");
    });
  }

  /** Throws the reply's status unless it is good. */
  call<Request, Reply>(procedure: Procedure<Request, Reply>, request: Request): Promise<Reply> {
    return this.#inTurn(() => this.#authorized(procedure, request));
  }

  /**
   * Begins a frame. saned answers nothing until the image connection is made, and then reads ahead:
   * asked any later than this, it may give the parameters of the frame after.
   */
  start(handle: number): Promise<{ data: Socket; byteOrder: number; parameters: RawParameters }> {
    return this.#inTurn(async () => {
      const { port, byteOrder } = await this.#authorized(START, { handle });
      await this.#send(GET_PARAMETERS, { handle });
      // The host's name may stand for several addresses.
      const data = this.#data = await this.#dial({ hostname: this.#socket!.remoteHost, port });
      const { status, parameters } = await this.#socket!.reader.message(GET_PARAMETERS.reply);
      checkStatus(status);
      return { data, byteOrder, parameters };
    });
  }

  /** Closes the image connection, if there is one. */
  closeData(): void {
    this.#data?.close();
  }

  /** Hangs up. Pending calls fail. */
  close(): void {
    this.#closed.abort();
    this.#socket?.close();
    this.closeData();
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.run(() => this.#login.explaining(work)).catch((error) => {
      if (!(error instanceof WireError)) throw error;
      this.close();
      throw new WireError(`${hostLabel(this.host)}: ${error.message}`, { cause: error });
    });
  }

  async #authorized<Request, Reply>(procedure: Procedure<Request, Reply>, request: Request) {
    let reply = await this.#exchange(procedure, request);
    for (let round = 0; round < MAX_CHALLENGES; round++) {
      const resource = field(reply, "resource");
      if (typeof resource !== "string") {
        checkStatus(Number(field(reply, "status") ?? STATUS.good));
        return reply;
      }
      // As in SANE, a stored password belongs to one host, so that no other can ask for it.
      const credentials = await this.#login.answer(`net:${hostLabel(this.host)}:${resource}`);
      await this.#exchange(AUTHORIZE, { resource, ...credentials });
      reply = await this.#socket!.reader.message(procedure.reply);
    }
    throw new WireError("the server keeps asking for a password");
  }

  async #exchange<Request, Reply>(procedure: Procedure<Request, Reply>, request: Request) {
    await this.#send(procedure, request);
    return await this.#socket!.reader.message(procedure.reply);
  }

  async #send<Request, Reply>(procedure: Procedure<Request, Reply>, request: Request) {
    if (this.#closed.signal.aborted) throw new WireError("the connection was closed");
    this.context.debug(4, `calling procedure ${procedure.code}`);
    await this.#socket!.send([...word.write(procedure.code), ...procedure.request.write(request)]);
  }

  async #dial(host: Host): Promise<Socket> {
    this.context.debug(2, `connecting to ${hostLabel(host)}`);
    const givenUp = new AbortController();
    const signal = AbortSignal.any([givenUp.signal, this.#closed.signal]);
    try {
      const connection = await within(this.connectTimeoutMs, Deno.connect({ ...host, signal }));
      if (!signal.aborted) return new Socket(connection);
      connection.close();
      throw signal.reason;
    } catch (error) {
      givenUp.abort();
      const cause = error instanceof ScanError
        ? `no answer in ${this.connectTimeoutMs / 1000} s`
        : causeOf(error);
      throw new WireError(`cannot connect to ${host.hostname} port ${host.port}: ${cause}`);
    }
  }
}
