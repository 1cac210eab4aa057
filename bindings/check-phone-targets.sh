#!/usr/bin/env bash
# Checks that the library compiles for iOS and Android, on Debian, with neither SDK.
#
# It builds Rust's standard library from source, and takes the C headers from Zig's. What it
# produces is not for shipping.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=bindings/prerequisites.sh
source bindings/prerequisites.sh

packages="apt-get install rustc-web cargo-web rust-web-src clang-19 llvm-19"
need clang-19 "$packages"
[[ -x /usr/bin/cargo ]] || lacks "Debian's Rust" "$packages"
zig=$(python3 -c 'import ziglang; print(ziglang.__path__[0])' 2>/dev/null) || lacks ziglang "pip install ziglang"
stop_if_missing

headers=$zig/lib/libc/include
export CARGO_TARGET_DIR=$PWD/target/phone-check RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc
export TARGET_CC=clang-19 TARGET_AR=llvm-ar-19 SDKROOT=$CARGO_TARGET_DIR/iPhoneOS.sdk
export CFLAGS_aarch64_apple_ios="-isystem $headers/any-darwin-any"
export CFLAGS_aarch64_linux_android="-nostdlibinc -isystem $headers/aarch64-linux-musl -isystem $headers/generic-musl"
mkdir -p "$SDKROOT"

/usr/bin/cargo check -Zbuild-std --locked -p meander-core --target aarch64-apple-ios --target aarch64-linux-android
echo "The library compiles for aarch64-apple-ios and aarch64-linux-android."
