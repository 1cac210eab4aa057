// swift-tools-version: 6.0

// Compiles the real adapters, snippets and example on Linux, against the few Apple APIs that they call.
// The signatures follow Apple's documentation. This is test code, and no proof that Xcode agrees.

import PackageDescription

let frameworks = [
  "Security": [], "CryptoKit": [], "LocalAuthentication": [], "Network": [], "Combine": [],
  "OSLog": [], "UserNotifications": [],
  "BackgroundTasks": [], "CFNetwork": ["Security"], "UIKit": [],
  "AuthenticationServices": ["UIKit"],
  "SwiftUI": ["UIKit", "Combine", "UniformTypeIdentifiers"], "UniformTypeIdentifiers": [],
  "PhotosUI": ["SwiftUI"],
]

let package = Package(
  name: "AppleStandIns",
  targets: frameworks.map { name, needs in
    .target(
      name: name, dependencies: needs.map { .target(name: $0) }, path: "Frameworks",
      exclude: frameworks.keys.filter { $0 != name }.map { "\($0).swift" })
  } + [
    .systemLibrary(name: "MeanderFFI"),
    .target(
      name: "MeanderKit",
      dependencies: (frameworks.keys.sorted() + ["MeanderFFI"]).map { .target(name: $0) },
      exclude: ["PrivacyInfo.xcprivacy"]),
    .target(name: "MeanderUI", dependencies: ["MeanderKit"]),
    .executableTarget(name: "Example", dependencies: ["MeanderUI"]),
    .testTarget(name: "AdapterTests", dependencies: ["MeanderUI"]),
  ],
  swiftLanguageModes: [.v6]
)
