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
    dependencies: [{ package: Meander, products: [MeanderKit, MeanderUI] }]
    scheme: { testTargets: [ExampleTests] }
    info:
      path: build/Info.plist
      properties:
        UILaunchScreen: {}
        NSFaceIDUsageDescription: Unlocks your assignments.
        UIBackgroundModes: [processing, remote-notification]
        CFBundleURLTypes: [{ CFBundleURLSchemes: [org.example.app] }]
        BGTaskSchedulerPermittedIdentifiers: [no.meander.sync]
    entitlements:
      path: build/Example.entitlements
      properties:
        aps-environment: development
        com.apple.developer.associated-domains: ["applinks:id.example.org", "webcredentials:id.example.org"]
  ExampleTests:
    type: bundle.unit-test
    platform: iOS
    sources: [Tests]
    dependencies: [{ target: Example }]
    settings: { GENERATE_INFOPLIST_FILE: true }
