# `xcodegen` makes the Xcode project from this, after ../../build-ios.sh.
name: Example
options: { bundleIdPrefix: org.example, deploymentTarget: { iOS: "16.0" } }
settings: { SWIFT_VERSION: "6.0" }
packages:
  Meander: { path: ../../dist/ios/Meander }
targets:
  Example:
    type: application
    platform: iOS
    sources: [Sources]
    dependencies: [{ package: Meander, product: MeanderKit }]
    scheme: { testTargets: [ExampleTests] }
    info:
      path: build/Info.plist
      properties:
        UILaunchScreen: {}
        NSFaceIDUsageDescription: Unlocks your assignments.
        UIBackgroundModes: [processing]
        BGTaskSchedulerPermittedIdentifiers: [no.meander.sync]
  ExampleTests:
    type: bundle.unit-test
    platform: iOS
    sources: [Tests]
    dependencies: [{ target: Example }]
    settings: { GENERATE_INFOPLIST_FILE: true }
