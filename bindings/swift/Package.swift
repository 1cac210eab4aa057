// swift-tools-version: 6.0

import PackageDescription

// On a Mac, build-ios.sh leaves the XCFramework here. On Linux the library is linked by name.
#if os(Linux)
  let library = Target.systemLibrary(name: "MeanderFFI")
#else
  let library = Target.binaryTarget(name: "MeanderFFI", path: "MeanderFFI.xcframework")
#endif

let package = Package(
  name: "Meander",
  platforms: [.iOS(.v16)],
  products: [
    .library(name: "MeanderKit", targets: ["MeanderKit"]),
    .library(name: "MeanderUI", targets: ["MeanderUI"]),
  ],
  targets: [
    library,
    .target(
      name: "MeanderKit", dependencies: ["MeanderFFI"], resources: [.copy("PrivacyInfo.xcprivacy")]),
    .target(name: "MeanderUI", dependencies: ["MeanderKit"]),
    .testTarget(name: "MeanderKitTests", dependencies: ["MeanderKit"]),
  ],
  swiftLanguageModes: [.v6]
)
