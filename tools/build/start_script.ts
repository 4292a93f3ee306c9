import start from "./start.sh" with { type: "text" };

/** The line of start.sh that says where Deno and its cache are in the self-extracting file. */
const PLACES = /^platen_deno=.*\n/m;

/** start.sh for another form of platen. `places` sets `platen_deno` and `platen_cache`. */
export function startScript(places: string): string {
  return start.replace(PLACES, () => places);
}
