name: Packages

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ios:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup target add aarch64-apple-ios aarch64-apple-ios-sim x86_64-apple-ios
      - run: ./build-ios.sh
      - name: Compile the package, the example and the snippets
        working-directory: bindings/swift
        run: |
          xcodebuild -scheme Meander -destination 'generic/platform=iOS' build
          xcodebuild -scheme Meander -destination 'generic/platform=iOS Simulator' -derivedDataPath built build
          products=built/Build/Products/Debug-iphonesimulator
          xcrun --sdk iphonesimulator swiftc -typecheck -parse-as-library -swift-version 6 \
            -target arm64-apple-ios16.0-simulator -I "$products" -I "$products/include" \
            -module-name Example ../../examples/ios/ExampleApp.swift Tests/MeanderKitTests/Snippets.swift
      - uses: actions/upload-artifact@v4
        with: { name: ios, path: dist/ios }

  android:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 17 }
      - run: rustup update stable && rustup target add aarch64-linux-android armv7-linux-androideabi x86_64-linux-android
      - run: cargo install --locked cargo-ndk
      - run: ./build-android.sh
      - uses: actions/upload-artifact@v4
        with: { name: android, path: dist/android }
