// The README's app, and the guide's gate. They are compiled, and never run.

import MeanderUI
import SwiftUI

struct VolunteerApp: App {
  var body: some Scene {
    WindowGroup {
      MeanderGate(server: URL(string: "https://id.example.org")!) { _ in
        MeanderScreen(.home)  // The inbox, what needs the person, and the account.
      }
    }
  }
}

@MainActor @ViewBuilder
func gateWithOptions(server: URL, api: URL) -> some View {
  let configure: @MainActor (inout Options) -> Void = { $0.allowedOrigins = [api] }
  MeanderGate(server: server, configure: configure) { _ in
    MeanderScreen(.home)
  }
}
