/** Starts the process that holds libsane, calls it, and kills it. */

import { causeOf } from "../../base/errors.ts";
import { selfCommand } from "../../base/self.ts";
import { ScanError } from "../../scan/status.ts";
import { within } from "../../scan/waiting.ts";
import type { BackendContext } from "../backend.ts";
import { checkStatus } from "../sane/handle.ts";
import { Login } from "../sane/login.ts";
import { BRIDGE_COMMAND, HEADER_BYTES, lengthsIn, pack, unpack } from "./messages.ts";
import type { FromBridge, Reply, Request, ToBridge } from "./messages.ts";

/** A process that is stuck in the kernel outlives even SIGKILL, and is left behind. */
const DEATH_MS = 1000;

type Answer = Reply & { readonly payload: Uint8Array };

function unavailable(cause: string): ScanError {
  return new ScanError(
    "unsupported",
    `SANE's drivers cannot be used (${cause}); install libsane1 or sane-backends`,
  );
}

export class Bridge {
  readonly #child: Deno.ChildProcess;
  readonly #input: WritableStreamDefaultWriter<Uint8Array>;
  readonly #output: ReadableStreamBYOBReader;
  readonly #login: Login;
  readonly #pending: PromiseWithResolvers<Answer>[] = [];
  #failure?: ScanError;
  #killing?: Promise<void>;

  constructor(private readonly context: BackendContext, env: Record<string, string>) {
    if (Deno.build.os === "windows") throw unavailable("there are none for Windows");
    try {
      // In a group of its own it is spared Ctrl-C, which is for us to turn into a cancel, and the
      // reader processes that drivers fork can be killed with it.
      this.#child = selfCommand([BRIDGE_COMMAND], {
        env,
        stdin: "piped",
        stdout: "piped",
        stderr: "inherit",
        detached: true,
      }).spawn();
    } catch (error) {
      throw new ScanError("io-error", `cannot start a process for libsane: ${causeOf(error)}`);
    }
    context.debug(2, `libsane runs in process ${this.#child.pid}`);
    this.#input = this.#child.stdin.getWriter();
    this.#output = this.#child.stdout.getReader({ mode: "byob" });
    this.#login = new Login(context);
    this.#listen().catch(() => this.kill());
    this.#child.status.then(({ signal, code }) => {
      const end = signal ? `was killed by ${signal}` : `exited with status ${code}`;
      this.#fail(new ScanError("io-error", `the SANE driver ${end}`));
    });
  }

  /** Loads the library. */
  async init(): Promise<void> {
    const reply = await this.ask({ call: "init" });
    if (reply.unavailable) throw unavailable(reply.unavailable);
    checkStatus(reply.status);
  }

  /** The reply, whatever its status. */
  ask(request: Request): Promise<Answer> {
    if (this.#failure) return Promise.reject(this.#failure);
    this.context.debug(4, `calling ${request.call}`);
    const reply = Promise.withResolvers<Answer>();
    this.#pending.push(reply);
    this.#send(request);
    return reply.promise;
  }

  /** The result of a call that must succeed. */
  call<T = void>(request: Request): Promise<T> {
    return this.#login.explaining(async () => {
      const { status, result } = await this.ask(request);
      checkStatus(status);
      return result as T;
    });
  }

  /** Ends the process and whatever it forked. Pending calls fail. */
  kill(): Promise<void> {
    return this.#killing ??= (async () => {
      this.#fail(new ScanError("io-error", "the SANE driver was stopped"));
      try {
        Deno.kill(-this.#child.pid, "SIGKILL");
      } catch {
        // They are all gone already.
      }
      await within(DEATH_MS, this.#child.status).catch(() => this.#child.unref());
      await Promise.allSettled([this.#input.abort(), this.#output.cancel()]);
    })();
  }

  #fail(error: ScanError): void {
    this.#failure ??= error;
    for (const { reject } of this.#pending.splice(0)) reject(this.#failure);
  }

  #send(message: ToBridge): void {
    // A failed write means that the process has ended, and its status says more.
    this.#input.write(pack(message)).catch(() => {});
  }

  async #listen(): Promise<void> {
    for (let header; (header = await this.#read(HEADER_BYTES));) {
      const lengths = lengthsIn(header), body = await this.#read(lengths.json + lengths.payload);
      if (!body) return;
      const message = unpack<FromBridge>(body.subarray(0, lengths.json));
      if ("challenge" in message) {
        this.#send({ credentials: await this.#login.answer(message.challenge) });
      } else this.#pending.shift()?.resolve({ ...message, payload: body.subarray(lengths.json) });
    }
  }

  async #read(count: number): Promise<Uint8Array | undefined> {
    const { value } = await this.#output.read(new Uint8Array(count), { min: count });
    return value?.length === count ? value : undefined;
  }
}
