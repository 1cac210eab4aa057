#if canImport(SwiftUI)
  import MeanderKit
  import SwiftUI

  /// The screens on sample data. An assignment and a member are reached from their lists.
  struct ScreenPreviews: PreviewProvider {
    static let samples: [(PreviewState, Screen)] =
      [.signedOut, .locked, .noAccess, .offlineExpired, .needsSignIn].map { ($0, .gate) }
      + mentors.map { (.peerMentor, $0) }
      + [.members, .send(recipientId: nil), .team].map { (.coordinator, $0) }

    private static let mentors: [Screen] = [
      .home, .needs, .inbox, .outbox, .account, .profile, .language, .pause, .organizations,
      .agreement, .devices,
      .credentials, .lock, .safetyCode, .proof, .export, .erase, .diagnostics, .signOut,
    ]

    static var previews: some View {
      ForEach(samples.indices, id: \.self) { index in
        let (state, screen) = samples[index]
        MeanderScreen(screen).environment(
          \.meander, (try? Meander.preview(state)).map { MeanderContext($0) })
      }
    }
  }
#endif
