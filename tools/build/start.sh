#!/bin/sh
# Runs the unpacked program. prelude.ts puts the saved variables back for child processes.
export PLATEN_SAVED_DENO_DIR="${DENO_DIR-}" DENO_DIR="${0%/*}/cache"
export PLATEN_SAVED_DENO_NO_UPDATE_CHECK="${DENO_NO_UPDATE_CHECK-}" DENO_NO_UPDATE_CHECK=1
export PLATEN_SAVED_DENO_NO_PACKAGE_JSON="${DENO_NO_PACKAGE_JSON-}" DENO_NO_PACKAGE_JSON=1
# Where there is no Node, Deno would put a stand-in for it on the PATH.
export PLATEN_SAVED_DENO_DISABLE_NODE_SHIM="${DENO_DISABLE_NODE_SHIM-}" DENO_DISABLE_NODE_SHIM=1
exec "${0%/*}/deno" run -A --quiet --no-config --no-lock --no-npm --no-remote \
  "${0%/*}/app/main.js" "$@"
