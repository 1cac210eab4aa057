import MeanderKit
import SwiftUI

/// The state alone chooses the screen.
struct RootScreen: View {
  @ObservedObject var model: MeanderModel

  var body: some View {
    switch model.state {
    case .active(let identity):
      TabView {
        InboxScreen(meander: model.meander).tabItem { Label("Inbox", systemImage: "tray") }
        MembersScreen(meander: model.meander).tabItem { Label("Members", systemImage: "person.2") }
        SettingsScreen(model: model, identity: identity).tabItem {
          Label("Settings", systemImage: "gear")
        }
      }
    case .offlineExpired:
      Form { ActionButton("Connect to continue") { try await model.meander.sync() } }
    case .noAccess:
      Form { ActionButton("You have no role here. Sign out") { try await model.meander.signOut() } }
    default:
      SignInScreen(meander: model.meander, isLocked: model.state == .locked)
    }
  }
}

struct SignInScreen: View {
  let meander: Meander
  let isLocked: Bool
  @State private var email = ""
  @State private var password = ""

  var body: some View {
    Form {
      if isLocked { ActionButton("Unlock") { try await meander.unlock() } }
      // Shown when locked too, as the way past a sensor that has locked the person out.
      Section("Sign in") {
        TextField("Email", text: $email).textContentType(.username).keyboardType(.emailAddress)
        SecureField("Password", text: $password).textContentType(.password)
        ActionButton("Sign in") { try await meander.signIn(email: email, password: password) }
      }
    }
  }
}

/// A button that shows why its call failed, and has VoiceOver say so.
struct ActionButton: View {
  private let title: String
  private let action: @MainActor () async throws -> Void
  @State private var failure: String?

  init(_ title: String, action: @escaping @MainActor () async throws -> Void) {
    self.title = title
    self.action = action
  }

  var body: some View {
    Button(title) {
      Task {
        failure = nil
        do { try await action() } catch MeanderError.BiometricCancelled {} catch {
          failure = error.localizedDescription
          UIAccessibility.post(notification: .announcement, argument: failure)
        }
      }
    }
    if let failure { Text(failure) }
  }
}
