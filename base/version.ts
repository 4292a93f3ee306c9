import manifest from "../package.json" with { type: "json" };

/** The release of platen. */
export const VERSION: string = manifest.version;
