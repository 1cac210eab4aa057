import MeanderKit
import SwiftUI

@main
struct ExampleApp: App {
  init() { Meander.sendInBackground(Client.shared) }

  var body: some Scene {
    WindowGroup { LaunchScreen() }
  }
}

/// The app's one client.
@MainActor
enum Client {
  private static var opening: Task<Meander, any Error>?

  static func shared() async throws -> Meander {
    guard let server = URL(string: "https://id.example.org") else { throw MeanderError.InsecureUrl }
    let task = opening ?? Task { try await Meander.open(server: server) }
    opening = task
    do { return try await task.value } catch {
      // iOS may launch the app before the phone's first unlock, so the next call tries again.
      opening = nil
      throw error
    }
  }
}

struct LaunchScreen: View {
  @State private var model: MeanderModel?
  @State private var failure = ""
  @Environment(\.scenePhase) private var phase

  var body: some View {
    VStack {
      if let model { RootScreen(model: model) } else { Text(failure) }
    }
    .task(id: phase) {
      guard model == nil else { return }
      do { model = MeanderModel(try await Client.shared()) } catch {
        failure = error.localizedDescription
      }
    }
  }
}
