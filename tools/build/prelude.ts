/** Runs before main.ts in the bundle. */

// Deno has read what start.sh set for it; users' scripts get the values that the user had.
for (const name of ["DENO_DIR", "DENO_NO_UPDATE_CHECK", "DENO_NO_PACKAGE_JSON"]) {
  const saved = Deno.env.get(`PLATEN_SAVED_${name}`);
  if (saved === undefined) continue;
  Deno.env.delete(`PLATEN_SAVED_${name}`);
  if (saved) Deno.env.set(name, saved);
  else Deno.env.delete(name);
}
