platen_cache=${XDG_CACHE_HOME:-${HOME:-$platen_dir}/.cache}/platen-npm
# npm may have put Deno's package into any folder above.
platen_deno=$platen_dir
while [ -n "$platen_deno" ] && [ ! -d "$platen_deno/node_modules/deno" ]; do
  platen_deno=${platen_deno%"/${platen_deno##*/}"}
  case $platen_deno in /*) ;; *) platen_deno= ;; esac
done
platen_deno=$platen_deno/node_modules/deno/deno
# Where that package's install script was not run, this does its work.
[ -x "$platen_deno" ] || platen_deno=$(node -e '
  try {
    console.log(require(process.argv[1]).runInstall());
  } catch (error) {
    console.error("platen: the npm package deno is not usable: " + error.message.split("\n")[0]);
    process.exit(1);
  }' "${platen_deno%/*}/install_api.cjs" </dev/null) || exit 126
