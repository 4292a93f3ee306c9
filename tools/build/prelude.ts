/** Runs before main.ts in the bundle. */

const SET_BY_START = [
  "DENO_DIR",
  "DENO_NO_UPDATE_CHECK",
  "DENO_NO_PACKAGE_JSON",
  "DENO_DISABLE_NODE_SHIM",
  "GLIBC_TUNABLES",
  "HOME",
  "NODE_OPTIONS",
  "NODE_CHANNEL_FD",
];

// Deno has read what start.sh set for it; users' scripts get the values that the user had.
for (const name of SET_BY_START) {
  const saved = Deno.env.get(`PLATEN_SAVED_${name}`);
  if (saved === undefined) continue;
  Deno.env.delete(`PLATEN_SAVED_${name}`);
  if (saved) Deno.env.set(name, saved);
  else Deno.env.delete(name);
}
