// The README's app. It is compiled, and never run.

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
