#!/bin/sh
# platen, self-extracting: a gzipped tar of Deno and the program follows this script.
# Once it is unpacked, only shell builtins run before the exec.

# A cleaner of temporary files may have taken some. Counting is quicker than looking for each.
platen_whole() { [ $# = @FILE_COUNT@ ]; }

# mktemp names the folders, so nobody can take a name first. "ready" is written last.
platen_find() {
  [ -k "$1" ] || [ -O "$1" ] || return 1
  for platen_dir in "$1"/platen-@ID@.*; do
    [ ! -L "$platen_dir" ] && [ -O "$platen_dir" ] && [ -x "$platen_dir/deno" ] || continue
    [ -f "$platen_dir/start" ] && platen_whole "$platen_dir"/app/* || continue
    # platen_prune removes "ready" and then looks at "used", so one of the two sees the other.
    true 2>/dev/null >"$platen_dir/used"
    [ -f "$platen_dir/ready" ] && return 0
  done
  return 1
}

# True if no run began in the folder for ten minutes, and none is going on. Most kernels also refuse
# to open a running program for writing, which tells of runs in other containers.
platen_idle() {
  [ -z "$(find "$1/used" -mmin -10)" ] || return 1
  { cat /proc/[0-9]*/cmdline || ps -A -ww -o args=; } | grep -q "$1/den[o]" && return 1
  [ ! -f "$1/deno" ] || true >>"$1/deno"
}

# Removes idle folders from the parent, except for the three that were used last.
platen_prune() (
  cd "$1" || exit
  count=0
  ls -td platen-????????????????.??????/used | while IFS=/ read -r old _; do
    [ ! -L "$old" ] && [ -O "$old" ] || continue
    [ $((count += 1)) -le 3 ] && continue
    platen_idle "$old" && rm -f "$old/ready" && platen_idle "$old" && rm -rf "$old"
  done
)

platen_unpack() (
  PATH=/usr/bin:/bin:$PATH
  unset TAR_OPTIONS GZIP
  umask 077
  mkdir -p "$1" || exit
  # Nobody but root and this user may be able to rename what is in the parent.
  [ -n "$(find "$1/." -prune \( -user 0 -o -user "$(id -u)" \) \
    \( -perm -1000 -o ! -perm -020 ! -perm -002 \))" ] || exit
  [ -k "$1" ] || [ -O "$1" ] || exit
  new=$(mktemp -d "$1/platen-@ID@.XXXXXX") || exit
  trap 'rm -rf "$new"' EXIT
  trap 'exit 1' HUP INT TERM
  : >"$new/used" || exit
  platen_prune "$1"
  tail -n +@PAYLOAD_LINE@ <"$0" | (cd "$new" && tar -xzmof -) || exit
  # This fails on a noexec mount.
  "$new/deno" --version || exit
  # Another first run may have won.
  platen_find "$1" && exit
  : >"$new/ready" && trap - EXIT
) </dev/null >/dev/null 2>&1

platen_search() {
  for platen_parent in "${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}" "${TMPDIR-}" /var/tmp /tmp; do
    case $platen_parent in /*) ;; *) continue ;; esac
    "$1" "$platen_parent" && return
  done
  return 1
}

if platen_search platen_find || { platen_search platen_unpack && platen_search platen_find; }; then
  export PLATEN_ARGV0="$0"
  . "$platen_dir/start"
fi
echo "platen: cannot unpack itself; it needs tar, gzip and 120 MB in a folder that allows" \
  "programs and is safe from other users. Name one in TMPDIR." \
  "This file is for @TARGET@." >&2
exit 126
