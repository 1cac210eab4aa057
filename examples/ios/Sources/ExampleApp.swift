import MeanderUI
import SwiftUI

@main
struct ExampleApp: App {
  @UIApplicationDelegateAdaptor(Pushes.self) private var pushes

  init() { Meander.sendInBackground(Client.shared) }

  var body: some Scene {
    WindowGroup {
      MeanderGate(server: Client.server, returnTo: Client.returnTo, configure: Client.configure) {
        _ in
        TabView {
          MeanderScreen(.home).tabItem { Label("Hjem", systemImage: "house") }
          VisitsView().tabItem { Label("Besøk", systemImage: "figure.walk") }
        }
        .task { await Pushes.register() }
      }
    }
  }
}

/// Where the app's servers are, and its one client.
@MainActor
enum Client {
  static let server = URL(string: "https://id.example.org")!
  static let api = URL(string: "https://api.example.org")!
  static let returnTo = URL(string: "org.example.app://signed-in")
  static let configure: @MainActor (inout Options) -> Void = { $0.allowedOrigins = [api] }

  static func shared() async throws -> Meander {
    try await Meander.shared(server: server, configure: configure)
  }
}
