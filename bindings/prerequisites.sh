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
