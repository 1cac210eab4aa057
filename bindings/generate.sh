#!/usr/bin/env bash
# Builds the library for this machine, and generates the Swift and Kotlin bindings from it.
# They are never committed, so they cannot fall behind the source.
set -euo pipefail
cd "$(dirname "$0")/.."

target=${CARGO_TARGET_DIR:-target}/debug
cargo rustc --locked -p meander-core --lib --crate-type cdylib
cargo build --locked -p meander-bindgen --features generator

library=$target/libmeander_core.so
[[ $(uname) == Darwin ]] && library=$target/libmeander_core.dylib

generate() {
  rm -rf "$2"
  "$target/meander-bindgen" generate "$library" --no-format --language "$1" --out-dir "$2"
}

generate kotlin bindings/kotlin/generated
generate swift bindings/swift/Sources/MeanderKit/Generated
mv bindings/swift/Sources/MeanderKit/Generated/*.h bindings/swift/Sources/MeanderFFI/
