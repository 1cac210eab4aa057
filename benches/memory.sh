#!/usr/bin/env bash
# Sends each route that takes a body its worst input, from 200 callers at once, and prints the server's
# resident peak. It fails at 400 MB, or if an ordinary sync fails meanwhile. It needs Linux.
# With an argument, it runs only the rounds whose names have that text.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo build --locked --release -p meander-cli
cargo build --locked --workspace --examples
target/debug/examples/memory target/release/meander "${1:-}"
