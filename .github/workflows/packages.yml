# Builds and tests both packages on every push. A tag such as v0.2.0 also releases everything.
name: Packages

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  ios:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - name: Choose the newest Xcode
        run: sudo xcode-select --switch "$(find /Applications -maxdepth 1 -name 'Xcode_*.app' ! -iname '*beta*' | sort -V | tail -n 1)"
      - run: rustup update stable && rustup target add aarch64-apple-ios aarch64-apple-ios-sim x86_64-apple-ios
      - run: ./build-ios.sh && brew install xcodegen
      - name: Build the example, and test on a simulator
        working-directory: examples/ios
        run: |
          xcodegen
          simulator=$(xcrun simctl list devices available --json | jq -r '[.devices[][] | select(.name | startswith("iPhone"))][-1].udid')
          xcodebuild -scheme Example -destination 'generic/platform=iOS' CODE_SIGNING_ALLOWED=NO build
          xcodebuild -scheme Example -destination "id=$simulator" test
      - name: Build the reference
        working-directory: dist/ios/Meander
        run: xcodebuild docbuild -scheme Meander-Package -destination 'generic/platform=iOS' -derivedDataPath "$RUNNER_TEMP/reference"
      - if: github.ref_type == 'tag'
        run: ./build-ios.sh "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY/releases/download/$GITHUB_REF_NAME/MeanderFFI.xcframework.zip"
      - uses: actions/upload-artifact@v4
        with: { name: ios, path: dist/ios }

  desktop:
    strategy:
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - run: |
          rustup update stable
          cargo build --locked --release -p meander-cli
          cargo rustc --locked --release -p meander-core --lib --crate-type cdylib
          bindings/copy-for-desktop.sh target/release out/desktop
          mkdir out/command
          (cd target/release && tar czf "../../out/command/meander-$RUNNER_OS-$RUNNER_ARCH.tar.gz" "$(find . -maxdepth 1 -name meander -o -maxdepth 1 -name meander.exe)")
      - uses: actions/upload-artifact@v4
        with: { name: "desktop-${{ matrix.os }}", path: out }

  android:
    needs: desktop
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with: { distribution: temurin, java-version: 17 }
      - uses: gradle/actions/setup-gradle@v4
        with: { gradle-version: 8.11.1 }
      - uses: actions/download-artifact@v4
        with: { pattern: desktop-*, merge-multiple: true, path: out }
      - run: |
          rustup update stable
          rustup target add aarch64-linux-android armv7-linux-androideabi i686-linux-android x86_64-linux-android
          cargo install --locked cargo-ndk
          MEANDER_DESKTOP_LIBRARIES=$PWD/out/desktop ./build-android.sh
          GRADLE=gradle .ci/reference
          sudo chmod 666 /dev/kvm
      - name: Start a sample server
        run: |
          tar xzf out/command/meander-Linux-X64.tar.gz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          echo "PASSWORD=$(./meander server sample --data data | jq -r .password)" >>"$GITHUB_ENV"
          nohup ./meander server serve --data data >server.log 2>&1 &
      - name: Build the example, and test on an emulator
        uses: reactivecircus/android-emulator-runner@v2
        with:
          api-level: 34
          arch: x86_64
          # The emulator reaches the server at the very address that its tokens name.
          script: >-
            adb reverse tcp:8080 tcp:8080 &&
            gradle -p examples/android connectedDebugAndroidTest
            -Pandroid.testInstrumentationRunnerArguments.server=http://127.0.0.1:8080
            "-Pandroid.testInstrumentationRunnerArguments.password=$PASSWORD"
      - uses: actions/upload-artifact@v4
        with: { name: android, path: dist/android }
      - uses: actions/upload-artifact@v4
        with: { name: reference, path: dist/reference }

  release:
    if: github.ref_type == 'tag'
    needs: [ios, android]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the crates' version
        run: grep -qx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - uses: actions/download-artifact@v4
        with: { path: "${{ runner.temp }}/built" }
      - name: Publish the XCFramework and the command
        run: gh release create "$GITHUB_REF_NAME" --generate-notes "$RUNNER_TEMP"/built/ios/*.zip "$RUNNER_TEMP"/built/desktop-*/command/*
      - name: Publish the crates
        run: rustup update stable && cargo publish --locked --workspace
        env:
          CARGO_REGISTRY_TOKEN: ${{ secrets.CARGO_REGISTRY_TOKEN }}
      # Its root is the Swift package, and its Pages site is the Maven repository.
      - uses: actions/checkout@v4
        with: { repository: "${{ github.repository }}-packages", token: "${{ secrets.PACKAGES_TOKEN }}", path: packages }
      - name: Publish the Swift package and the AAR
        working-directory: packages
        run: |
          rm -rf Sources Tests
          cp -R "$RUNNER_TEMP"/built/ios/Meander/. .
          mkdir -p maven && cp -R "$RUNNER_TEMP"/built/android/. maven
          git add --all
          git -c user.name=github-actions -c user.email=actions@github.com commit --message "Release $GITHUB_REF_NAME"
          git tag "${GITHUB_REF_NAME#v}"
          git push origin HEAD --tags
