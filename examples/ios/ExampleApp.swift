// Sign-in, the lock, the role and an offline edit. The app's Info.plist needs NSFaceIDUsageDescription.

import MeanderKit
import SwiftUI

@main
struct ExampleApp: App {
  @State private var model: MeanderModel?
  @State private var failure = ""
  @State private var isOpening = false
  @Environment(\.scenePhase) private var phase

  var body: some Scene {
    WindowGroup {
      VStack {
        if let model { Screen(model: model) } else { Text(failure) }
      }
      // Tried again at each return, as iOS may launch the app before the phone's first unlock.
      .task(id: phase) {
        guard model == nil, !isOpening, phase == .active,
          let server = URL(string: "https://id.example.org")
        else { return }
        isOpening = true
        defer { isOpening = false }
        do { model = MeanderModel(try await Meander.open(server: server)) } catch {
          failure = error.localizedDescription
        }
      }
    }
  }
}

struct Screen: View {
  @ObservedObject var model: MeanderModel
  @State private var email = ""
  @State private var password = ""
  @State private var notice = ""

  private var meander: Meander { model.meander }

  var body: some View {
    Form {
      switch model.state {
      case .active(let identity):
        Text(identity.user.displayName())
        Text(model.access.effectiveRole == .coordinator ? "Coordinator" : "Peer mentor")
        if model.access.can(.receiveAssignment) { Text("Open for assignments") }
        if identity.membership?.status == .paused {
          button("Resume") { try await meander.resume() }
        } else {
          button("Pause") { try await meander.pause(reason: "Ferie") }
        }
        Text("\(model.syncStatus.pending) edits waiting")
        button("Lock") {
          if !meander.hasBiometricLock { try await meander.enableBiometrics() }
          try await meander.lock()
        }
        button("Sign out") { try await meander.signOut() }
      case .locked:
        button("Unlock") { try await meander.unlock() }
        signIn
      case .offlineExpired:
        button("Connect to continue") { try await meander.sync() }
      case .noAccess:
        button("No access here. Sign out") { try await meander.signOut() }
      default:
        signIn
      }
      Text(notice)
    }
  }

  // Shown when locked too, as the way past a sensor that has locked the person out.
  @ViewBuilder private var signIn: some View {
    TextField("Email", text: $email).textContentType(.username).keyboardType(.emailAddress)
    SecureField("Password", text: $password).textContentType(.password)
    button("Sign in") { try await meander.signIn(email: email, password: password) }
  }

  private func button(_ title: String, action: @escaping @MainActor () async throws -> Void)
    -> some View
  {
    Button(title) {
      Task {
        notice = ""
        do { try await action() } catch MeanderError.BiometricCancelled {} catch {
          notice = error.localizedDescription
        }
      }
    }
  }
}
