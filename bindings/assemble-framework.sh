#!/usr/bin/env bash
# Lays a dynamic library out as MeanderFFI.framework. It needs no Xcode.
#
# Usage: assemble-framework.sh LIBRARY iPhoneOS|iPhoneSimulator FOLDER
set -euo pipefail
checkout=$(dirname "$0")/..
sources=$checkout/bindings/swift/Sources
framework=$3/MeanderFFI.framework
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$checkout/Cargo.toml")

mkdir -p "$framework"/{Headers,Modules}
cp "$1" "$framework/MeanderFFI"
cp "$sources"/MeanderFFI/*.h "$framework/Headers/"
# The calls that need a reason are in this binary, so it has the manifest too.
cp "$sources/MeanderKit/PrivacyInfo.xcprivacy" "$framework/"
sed 's/^module /framework module /; /^ *link /d' "$sources/MeanderFFI/module.modulemap" \
  >"$framework/Modules/module.modulemap"
cat >"$framework/Info.plist" <<PLIST
<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>CFBundleExecutable</key><string>MeanderFFI</string>
  <key>CFBundleIdentifier</key><string>no.meander.ffi</string>
  <key>CFBundleName</key><string>MeanderFFI</string>
  <key>CFBundlePackageType</key><string>FMWK</string>
  <key>CFBundleShortVersionString</key><string>$version</string>
  <key>CFBundleVersion</key><string>$version</string>
  <key>CFBundleSupportedPlatforms</key><array><string>$2</string></array>
  <key>MinimumOSVersion</key><string>${IPHONEOS_DEPLOYMENT_TARGET:-16.0}</string>
</dict>
</plist>
PLIST
