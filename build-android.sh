#!/usr/bin/env bash
# Builds the AAR, and the jars for desktops, as a Maven repository in dist/android.
#
# Usage: build-android.sh [--jni DIR | --desktop]
#   --jni DIR  Packs the libraries in DIR/<abi>/libmeander_core.so, and needs no NDK.
#   --desktop  Builds only the jars, for this machine, and needs no NDK.
set -euo pipefail
prebuilt=
is_for_phones=true
tasks=(publish)
if [[ $* == --desktop ]]; then
  is_for_phones=false
  tasks=(publish{Jvm,Desktop}PublicationToDistRepository)
elif (($# > 0)); then
  [[ $1 == --jni && $# == 2 ]] || { sed -n '2,6s/^# \{0,1\}//p' "$0" >&2 && exit 2; }
  prebuilt=$(cd "$2" && pwd)
fi
cd "$(dirname "$0")"
# shellcheck source=bindings/prerequisites.sh
source bindings/prerequisites.sh

# JNA has all four, so a phone with any of them installs the app.
abis=(arm64-v8a armeabi-v7a x86 x86_64)
kotlin=bindings/kotlin
ndk=${ANDROID_NDK_HOME:-}
ndk_tool() { find "$ndk/toolchains/llvm/prebuilt" -name "$1" 2>/dev/null | sed -n 1p; }
readelf=$(command -v readelf || ndk_tool llvm-readelf || true)

need cargo "install Rust with rustup"
need java "install a JDK of version 17 or later"
need "${GRADLE:=gradle}" "install Gradle 8.11"
[[ -n $readelf ]] || lacks readelf "install binutils, or set ANDROID_NDK_HOME"
if $is_for_phones && [[ -z $prebuilt ]]; then
  need cargo-ndk "cargo install cargo-ndk"
  [[ -d $ndk/toolchains ]] || lacks "the NDK" "install it in Android Studio's SDK Manager, and set ANDROID_NDK_HOME"
  need_rust_targets aarch64-linux-android armv7-linux-androideabi i686-linux-android x86_64-linux-android
fi
stop_if_missing

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

build_library() {
  local abi=$1 target=$2
  # The flags go to the last link only, where no RUSTFLAGS variable can override them.
  cargo ndk --target "$abi" --platform 28 rustc --locked -p meander-core --lib --crate-type cdylib \
    --profile phone -- -C link-arg=-Wl,--no-undefined \
    -C link-arg=-Wl,-z,max-page-size=16384 -C link-arg=-Wl,-z,common-page-size=16384
  mkdir -p "$work/jni/$abi"
  "$(ndk_tool llvm-strip)" -o "$work/jni/$abi/libmeander_core.so" \
    "${CARGO_TARGET_DIR:-target}/$target/phone/libmeander_core.so"
}

# A phone with 16 KB pages cannot load a 64-bit library whose segments are aligned to less.
check_alignment() {
  local alignments alignment
  alignments=$("$readelf" -lW "$1" | awk '$1 == "LOAD" { print $NF }')
  [[ -n $alignments ]] || fail "${1#"$work"/} is not a shared library"
  for alignment in $alignments; do
    ((alignment >= 16384)) || fail "${1#"$work"/} is not aligned for 16 KB pages"
  done
}

if [[ -n $prebuilt ]]; then
  for abi in "${abis[@]}"; do
    mkdir -p "$work/jni/$abi"
    cp "$prebuilt/$abi/libmeander_core.so" "$work/jni/$abi/"
  done
elif $is_for_phones; then
  build_library arm64-v8a aarch64-linux-android
  build_library armeabi-v7a armv7-linux-androideabi
  build_library x86 i686-linux-android
  build_library x86_64 x86_64-linux-android
fi

if $is_for_phones; then
  for abi in arm64-v8a x86_64; do check_alignment "$work/jni/$abi/libmeander_core.so"; done
  "$GRADLE" -q -p "$kotlin" unpackJna
  for abi in arm64-v8a x86_64; do check_alignment "$kotlin/build/jna/jni/$abi/libjnidispatch.so"; done
fi

bindings/generate.sh
desktop=${MEANDER_DESKTOP_LIBRARIES:-$work/desktop}
[[ -d $desktop ]] || bindings/copy-for-desktop.sh "${CARGO_TARGET_DIR:-target}/debug" "$desktop"
rm -rf dist/android
"$GRADLE" -q -p "$kotlin" -PphoneLibraries="$work/jni" -PdesktopLibraries="$desktop" "${tasks[@]}"
echo "The packages are in the Maven repository dist/android"
