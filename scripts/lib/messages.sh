# shellcheck shell=bash
# What the scripts print.

say() { printf '==> [%d:%02d] %s\n' $((SECONDS / 60)) $((SECONDS % 60)) "$*"; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# follow LOG: prints the log's latest line every 10 seconds, for as long as the script runs.
follow() {
  while sleep 10 >/dev/null 2>&1 && kill -0 $$ 2>/dev/null; do
    printf '    ... %.90s\n' "$(tr '\r' '\n' <"$1" | grep . | tail -n 1)"
  done
}

# quietly LOG COMMAND...: runs the command with its output in LOG, and shows a line now and then. If
# the command fails, prints the end of the log and ends the script.
quietly() {
  local log=$1 follower status=0
  shift
  follow "$log" &
  follower=$!
  "$@" >"$log" 2>&1 || status=$?
  kill "$follower"
  wait "$follower" 2>/dev/null || true
  if ((status != 0)); then
    tail -n 60 "$log" >&2
    fail "'$*' failed; see $log"
  fi
}
