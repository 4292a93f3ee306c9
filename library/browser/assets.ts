/** Models, WebAssembly and workers' scripts, by name. */

/** The build fills it for the page's own thread, with an `import()` for each asset. */
declare const ASSETS: Record<string, () => Promise<{ default: Uint8Array<ArrayBuffer> }>>;

export async function loadAsset(name: string): Promise<Uint8Array<ArrayBuffer>> {
  return (await ASSETS[name]()).default;
}
