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
# For a dSYM, by which a crash report names Rust's functions and lines.
export CARGO_PROFILE_PHONE_DEBUG=line-tables-only CARGO_PROFILE_PHONE_SPLIT_DEBUGINFO=packed
package=bindings/swift
framework=MeanderFFI.xcframework
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A dynamic library is an image of its own. So the app's linker meets neither our SQLite nor Rust's
# personality routine, of which an image can have only three.
build_slice() {
  local target=$1 library=${CARGO_TARGET_DIR:-target}/$1/phone/libmeander_core.dylib
  cargo rustc --locked -p meander-core --lib --crate-type cdylib --profile phone --target "$target" \
    -- -C link-arg=-Wl,-install_name,@rpath/MeanderFFI.framework/MeanderFFI
  xcrun nm -g "$library" >"$work/symbols"
  if grep -q ' _sqlite3_' "$work/symbols"; then fail "$target exports or imports a symbol of SQLite's"; fi
  if grep -q ' _mach_absolute_time$' "$work/symbols" &&
    ! grep -q SystemBootTime "$package"/Sources/MeanderKit/*.xcprivacy; then
    fail "$target calls mach_absolute_time, which the privacy manifest must then declare"
  fi
  xcrun strip -S -x -o "$work/$target" "$library"
  cp -RL "$library.dSYM" "$work/$target.dSYM"
  mv "$work/$target.dSYM/Contents/Resources/DWARF/"{*,MeanderFFI}
}

for target in aarch64-apple-ios aarch64-apple-ios-sim x86_64-apple-ios; do build_slice "$target"; done
xcrun lipo -create "$work/aarch64-apple-ios-sim" "$work/x86_64-apple-ios" -output "$work/both-simulators"
bindings/generate.sh
bindings/assemble-framework.sh "$work/aarch64-apple-ios" iPhoneOS "$work/device"
bindings/assemble-framework.sh "$work/both-simulators" iPhoneSimulator "$work/simulator"
mv "$work/aarch64-apple-ios.dSYM" "$work/device/MeanderFFI.framework.dSYM"

rm -rf "${package:?}/$framework" dist/ios
xcodebuild -create-xcframework -output "$package/$framework" \
  -framework "$work/device/MeanderFFI.framework" -debug-symbols "$work/device/MeanderFFI.framework.dSYM" \
  -framework "$work/simulator/MeanderFFI.framework"

mkdir -p dist/ios/Meander
(cd "$package" && zip -qrX - "$framework") >"dist/ios/$framework.zip"
checksum=$(shasum -a 256 "dist/ios/$framework.zip" | cut -d ' ' -f 1)
echo "$checksum" >"dist/ios/$framework.zip.checksum"
cp -R "$package"/{Package.swift,Sources,Tests} LICENSE dist/ios/Meander/
if (($# == 1)); then
  manifest=$(<"$package/Package.swift")
  printf '%s\n' "${manifest%%path: *}url: \"$1\", checksum: \"$checksum\"${manifest#*"$framework"\"}" \
    >dist/ios/Meander/Package.swift
else
  cp -R "$package/$framework" dist/ios/Meander/
fi
echo "dist/ios/$framework.zip has the checksum $checksum"
