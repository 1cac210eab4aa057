#!/usr/bin/env bash
# Builds the XCFramework, after which bindings/swift is a package that an app can add.
# dist/ios gets the zip, its checksum, and the same package for publishing.
#
# Usage: build-ios.sh [URL]
#   URL  Where the zip will be served. dist/ios/Meander then fetches it from there.
set -euo pipefail
[[ $# -le 1 && ${1:-https://} == https://* ]] || { sed -n '2,6s/^# \{0,1\}//p' "$0" >&2 && exit 2; }
cd "$(dirname "$0")"
# shellcheck source=bindings/prerequisites.sh
source bindings/prerequisites.sh

need cargo "install Rust with rustup"
xcodebuild -version >/dev/null 2>&1 || lacks Xcode "install it on a Mac, and run xcode-select --switch on it"
need_rust_targets aarch64-apple-ios aarch64-apple-ios-sim x86_64-apple-ios
stop_if_missing

# The same as in Package.swift.
export IPHONEOS_DEPLOYMENT_TARGET=16.0
package=bindings/swift
framework=MeanderFFI.xcframework
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Merges the library into one object that exports only the bindings' symbols. Otherwise link order
# could bind our calls to the system's SQLite, or another Rust library's to our standard library.
build_slice() {
  local target=$1 arch=$2 platform=$3 sdk=$4
  cargo rustc --locked -p meander-core --lib --crate-type staticlib --profile phone --target "$target"
  printf '%s\n' '_uniffi_meander_*' '_ffi_meander_*' >"$work/exported"
  xcrun ld -r -arch "$arch" -exported_symbols_list "$work/exported" -o "$work/$target.o" \
    -platform_version "$platform" "$IPHONEOS_DEPLOYMENT_TARGET" "$(xcrun --sdk "$sdk" --show-sdk-version)" \
    -force_load "${CARGO_TARGET_DIR:-target}/$target/phone/libmeander_core.a"
  # Xcode's nm cannot read the bitcode that a newer Rust may have left in the object.
  xcrun nm --no-llvm-bc -g "$work/$target.o" >"$work/symbols"
  if grep -q ' _sqlite3_' "$work/symbols"; then fail "$target exports or imports a symbol of SQLite's"; fi
  if grep -q ' _mach_absolute_time$' "$work/symbols" && ! grep -q SystemBootTime "$package"/Sources/MeanderKit/*.xcprivacy; then
    fail "$target calls mach_absolute_time, which the privacy manifest must then declare"
  fi
  xcrun libtool -static -o "$work/$target.a" "$work/$target.o"
}

build_slice aarch64-apple-ios arm64 ios iphoneos
build_slice aarch64-apple-ios-sim arm64 ios-simulator iphonesimulator
build_slice x86_64-apple-ios x86_64 ios-simulator iphonesimulator
mkdir -p "$work/device" "$work/simulator" "$work/headers/MeanderFFI"
cp "$work/aarch64-apple-ios.a" "$work/device/libMeanderFFI.a"
xcrun lipo -create "$work/aarch64-apple-ios-sim.a" "$work/x86_64-apple-ios.a" -output "$work/simulator/libMeanderFFI.a"

# Under the module's own name, so that two XCFrameworks do not write the same module map.
bindings/generate.sh
cp "$package"/Sources/MeanderFFI/*.h "$work/headers/MeanderFFI/"
grep -v '^ *link ' "$package/Sources/MeanderFFI/module.modulemap" >"$work/headers/MeanderFFI/module.modulemap"

rm -rf "${package:?}/$framework" dist/ios
xcodebuild -create-xcframework -output "$package/$framework" \
  -library "$work/device/libMeanderFFI.a" -headers "$work/headers" \
  -library "$work/simulator/libMeanderFFI.a" -headers "$work/headers"

mkdir -p dist/ios/Meander
(cd "$package" && zip -qrX - "$framework") >"dist/ios/$framework.zip"
checksum=$(shasum -a 256 "dist/ios/$framework.zip" | cut -d ' ' -f 1)
echo "$checksum" >"dist/ios/$framework.zip.checksum"
cp -R "$package"/{Package.swift,Sources,Tests} LICENSE dist/ios/Meander/
if (($# == 1)); then
  manifest=$(<"$package/Package.swift")
  printf '%s\n' "${manifest%%path: *}url: \"$1\", checksum: \"$checksum\"${manifest#*"$framework"\"}" >dist/ios/Meander/Package.swift
else
  cp -R "$package/$framework" dist/ios/Meander/
fi
echo "dist/ios/$framework.zip has the checksum $checksum"
