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
# These are meant for a CI job's own Node, but Deno obeys them too.
export PLATEN_SAVED_NODE_OPTIONS="${NODE_OPTIONS-}"
export PLATEN_SAVED_NODE_CHANNEL_FD="${NODE_CHANNEL_FD-}"
unset NODE_OPTIONS NODE_CHANNEL_FD
# glibc would keep freed pages of pixels.
export PLATEN_SAVED_GLIBC_TUNABLES="${GLIBC_TUNABLES-}"
platen_malloc=glibc.malloc.mmap_threshold=4194304:glibc.malloc.trim_threshold=8388608
export GLIBC_TUNABLES="$platen_malloc${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}"
# V8 reserves up to 48 GiB of addresses as it starts, uses few of them, and crashes if it cannot.
# Asking ulimit would cost a fork.
[ -r /proc/self/limits ] && while read -r _ platen_limit _ platen_bytes _; do
  [ "$platen_limit" = address ] || continue
  [ "$platen_bytes" = unlimited ] || [ "$platen_bytes" -ge $((60000000 * 1024)) ] && break
  echo "platen: ulimit -v is $((platen_bytes / 1024)), and must be 60000000 or more: platen" \
    "reserves far more addresses than memory. Limit memory by ulimit -d or a cgroup." >&2
  exit 126
done </proc/self/limits
# docs/building.md has the reasons for V8's flags.
platen_v8=--no-lazy,--no-parallel-scavenge,--max-semi-space-size=4,--wasm-tiering-budget=2000000
platen_v8=$platen_v8,--no-wasm-loop-unrolling
platen_v8=$platen_v8,--invocation-count-for-maglev=1500,--invocation-count-for-turbofan=50000
exec "$platen_deno" run -A --quiet --no-config --no-lock --no-npm --no-remote \
  --v8-flags="$platen_v8,--invocation-count-for-osr=20000" "$platen_dir/app/main.js" "$@"
