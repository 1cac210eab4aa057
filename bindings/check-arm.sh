#!/usr/bin/env bash
# Runs the library's main path, its crypto vectors and the stored formats on 64-bit and 32-bit ARM
# Linux, under qemu-user. The server runs on this machine's own processor.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=bindings/prerequisites.sh
source bindings/prerequisites.sh

packages="apt-get install qemu-user rustc-web cargo-web rust-web-src"
packages+=" crossbuild-essential-arm64 crossbuild-essential-armhf"
for tool in qemu-aarch64 qemu-arm aarch64-linux-gnu-gcc arm-linux-gnueabihf-gcc /usr/bin/cargo; do
  need "$tool" "$packages"
done
stop_if_missing

[[ -n ${MEANDER_BIN:-} ]] || cargo build --locked --workspace
export MEANDER_BIN=${MEANDER_BIN:-$PWD/target/debug/meander} MEANDER_VECTORS=${MEANDER_VECTORS:-$PWD/../shared/vectors}
export CARGO_TARGET_DIR=$PWD/target/arm RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc

# run_on RUST_TARGET DEBIAN_TARGET EMULATOR
run_on() {
  TARGET_CC=$2-gcc /usr/bin/cargo test -Zbuild-std --locked --target "$1" \
    -p meander-core -p meander-device-tests --tests \
    --config "target.$1.linker='$2-gcc'" --config "target.$1.runner='$3 -L /usr/$2'" -- --include-ignored
}

run_on aarch64-unknown-linux-gnu aarch64-linux-gnu qemu-aarch64
run_on armv7-unknown-linux-gnueabihf arm-linux-gnueabihf qemu-arm
echo "The library passes on 64-bit and 32-bit ARM."
