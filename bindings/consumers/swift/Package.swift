// swift-tools-version: 6.0

import PackageDescription

let package = Package(
  name: "Consumer",
  dependencies: [.package(name: "Meander", path: "../meander-swift")],
  targets: [
    .executableTarget(
      name: "consumer", dependencies: [.product(name: "MeanderKit", package: "Meander")],
      path: "Sources")
  ]
)
