#!/bin/sh
# Runs the unpacked program. prelude.ts puts the saved variables back for child processes.
# The launcher reads this script in, to save a shell; base/self.ts runs it as a program.
: "${platen_dir:=${0%/*}}"
platen_deno=$platen_dir/deno platen_cache=$platen_dir/cache
export PLATEN_SAVED_DENO_DIR="${DENO_DIR-}" DENO_DIR="$platen_cache"
export PLATEN_SAVED_DENO_NO_UPDATE_CHECK="${DENO_NO_UPDATE_CHECK-}" DENO_NO_UPDATE_CHECK=1
export PLATEN_SAVED_DENO_NO_PACKAGE_JSON="${DENO_NO_PACKAGE_JSON-}" DENO_NO_PACKAGE_JSON=1
# Where there is no Node, Deno would put a stand-in for it on the PATH.
export PLATEN_SAVED_DENO_DISABLE_NODE_SHIM="${DENO_DISABLE_NODE_SHIM-}" DENO_DISABLE_NODE_SHIM=1
# Deno stops at a ~/.npmrc that it cannot parse.
export PLATEN_SAVED_HOME="${HOME-}" HOME="$platen_dir"
exec "$platen_deno" run -A --quiet --no-config --no-lock --no-npm --no-remote \
  "$platen_dir/app/main.js" "$@"
