/** The other end of thread.ts. In a worker, the build takes `loadAsset` from here. */

import type { AssetReply, AssetRequest } from "./thread.ts";

type Bytes = Uint8Array<ArrayBuffer>;
type Handler = (event: MessageEvent) => void;

const scope = globalThis as unknown as {
  onmessage: Handler;
  postMessage(message: unknown, transfer?: Transferable[]): void;
};

const awaited = new Map<string, PromiseWithResolvers<Bytes>>();
/** What came while the script was still waiting for its assets. */
const early: MessageEvent[] = [];
let handler: Handler = (event) => early.push(event);

function receive(event: MessageEvent<Partial<AssetReply> | undefined>): void {
  const { asset, bytes, failure } = event.data ?? {};
  if (asset === undefined) handler(event);
  else if (bytes) awaited.get(asset)?.resolve(bytes as Bytes);
  else awaited.get(asset)?.reject(new Error(failure));
}

export function loadAsset(name: string): Promise<Bytes> {
  if (!awaited.has(name)) {
    awaited.set(name, Promise.withResolvers());
    scope.onmessage = receive;
    scope.postMessage({ wantedAsset: name } satisfies AssetRequest);
  }
  return awaited.get(name)!.promise;
}

export const self = {
  set onmessage(next: Handler) {
    scope.onmessage = receive;
    handler = next;
    queueMicrotask(() => early.splice(0).forEach(next));
  },
  postMessage: (message: unknown, transfer?: Transferable[]) =>
    scope.postMessage(message, transfer),
};
