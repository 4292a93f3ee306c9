#!/bin/sh
# Runs the unpacked program. prelude.ts puts the saved variables back for child processes.
PLATEN_SAVED_DENO_DIR="${DENO_DIR-}" DENO_DIR="${0%/*}/cache" \
  PLATEN_SAVED_DENO_NO_UPDATE_CHECK="${DENO_NO_UPDATE_CHECK-}" DENO_NO_UPDATE_CHECK=1 \
  PLATEN_SAVED_DENO_NO_PACKAGE_JSON="${DENO_NO_PACKAGE_JSON-}" DENO_NO_PACKAGE_JSON=1 \
  exec "${0%/*}/deno" run -A --quiet --no-config --no-lock --no-npm --no-remote \
  "${0%/*}/app/main.js" "$@"
