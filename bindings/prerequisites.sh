# shellcheck shell=bash
# Lets a build script name everything that is missing, and how to get it, before it builds anything.

missing=()

# lacks WHAT HOW
lacks() { missing+=("  $1: $2"); }

# need COMMAND HOW
need() { command -v "$1" >/dev/null || lacks "$1" "$2"; }

need_rust_targets() {
  local target
  for target in "$@"; do
    [[ -d $(rustc --print target-libdir --target "$target" 2>/dev/null) ]] ||
      lacks "Rust's $target" "rustup target add $target"
  done
}

stop_if_missing() {
  ((${#missing[@]} == 0)) && return
  printf '%s\n' "$(basename "$0") needs:" "${missing[@]}" >&2
  exit 1
}

fail() {
  echo "error: $*" >&2
  exit 1
}

# reserve_port VARIABLE
# Keeps a port bound until this script ends. A server that reuses addresses can listen on it, and nothing else gets it.
reserve_port() {
  read -r "$1" < <(python3 -c '
import os, socket, sys, time
reservation = socket.socket()
reservation.bind(("127.0.0.1", 0))
reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
print(reservation.getsockname()[1], flush=True)
while os.path.exists(f"/proc/{sys.argv[1]}"):
    time.sleep(1)' "$$" 2>/dev/null)
}
