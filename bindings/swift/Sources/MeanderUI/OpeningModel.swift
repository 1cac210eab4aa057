#if canImport(SwiftUI)
  import Combine
  import MeanderKit
  import UIKit

  /// Opens the app's client for a gate, and says why if that fails. It also knows when to hide the app.
  @MainActor
  final class OpeningModel: ObservableObject {
    private let open: @MainActor () async throws -> Meander
    private let reset: @MainActor (_ discardUnsent: Bool) async throws -> Void

    @Published private(set) var meander: Meander?
    @Published private(set) var failure: ScreenContent?
    /// It follows UIKit, as `scenePhase` stays in the background in an app that is not SwiftUI throughout.
    @Published private(set) var isInFront = UIApplication.shared.applicationState == .active
    private var error: MeanderError?
    private var subscriptions: [AnyCancellable] = []

    init(
      open: @escaping @MainActor () async throws -> Meander,
      reset: @escaping @MainActor (Bool) async throws -> Void
    ) {
      (self.open, self.reset) = (open, reset)
      let changes = [
        (UIApplication.didBecomeActiveNotification, true),
        (UIApplication.willResignActiveNotification, false),
      ]
      for (name, isInFront) in changes {
        let publisher = NotificationCenter.default.publisher(for: name)
        subscriptions.append(publisher.sink { [weak self] _ in self?.isInFront = isInFront })
      }
    }

    /// Does what one of the failure's buttons says.
    func press(_ button: String = "try-again") async {
      if meander != nil { return }
      do {
        if button.hasPrefix("reset") { try await reset(button == "reset-discarding-unsent") }
        if button != "ask" { meander = try await open() }
      } catch {
        self.error = MeanderError(error)
      }
      failure = error.map {
        openingContent(
          error: $0, deviceLanguage: SystemLocality().language(), isAsking: button == "ask")
      }
    }
  }
#endif
