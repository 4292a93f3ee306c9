/**
 * Workers that need nothing of the application's bundler, as no two bundlers agree on how to find a
 * worker's files. A worker's script is an asset like the models, and is started from a Blob. Having
 * no address, it asks the thread that started it for any asset that it needs.
 */

import { loadAsset } from "./assets.ts";

export interface AssetRequest {
  readonly wantedAsset: string;
}

export interface AssetReply {
  readonly asset: string;
  readonly bytes?: Uint8Array;
  readonly failure?: string;
}

type Failure = Pick<ErrorEvent, "message" | "preventDefault">;

export class Worker {
  onmessage?: (event: MessageEvent) => void;
  onerror?: (event: Failure) => void;
  readonly #thread: Promise<globalThis.Worker | void>;

  /** The build puts the name of the script's asset in the place of its URL. */
  constructor(script: string) {
    this.#thread = this.#start(script).catch((error) => this.#fail(String(error)));
  }

  postMessage(message: unknown, transfer: Transferable[] = []): void {
    this.#thread.then((thread) => thread?.postMessage(message, transfer))
      .catch((error) => this.#fail(String(error)));
  }

  terminate(): void {
    this.#thread.then((thread) => thread?.terminate());
  }

  async #start(script: string): Promise<globalThis.Worker> {
    const code = new Blob([await loadAsset(script)], { type: "text/javascript" });
    const url = URL.createObjectURL(code), thread = new globalThis.Worker(url, { type: "module" });
    URL.revokeObjectURL(url);
    thread.onerror = (event) => {
      event.preventDefault();
      this.#fail(
        event.message || "a worker did not start; the page's CSP must allow blob: workers",
      );
    };
    thread.onmessage = async (event: MessageEvent<Partial<AssetRequest> | undefined>) => {
      const asset = event.data?.wantedAsset;
      if (asset === undefined) return this.onmessage?.(event);
      const reply: AssetReply = await loadAsset(asset)
        .then((bytes) => ({ asset, bytes }), (error) => ({ asset, failure: String(error) }));
      thread.postMessage(reply);
    };
    return thread;
  }

  #fail(message: string): void {
    this.onerror?.({ message, preventDefault() {} });
  }
}
