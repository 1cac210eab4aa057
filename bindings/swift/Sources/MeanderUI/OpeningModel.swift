#if canImport(SwiftUI)
  import Combine
  import Foundation
  import MeanderKit

  /// Opens the app's client for a gate, and says why if that fails.
  @MainActor
  final class OpeningModel: ObservableObject {
    private let open: @MainActor () async throws -> Meander
    private let reset: @MainActor (_ discardUnsent: Bool) async throws -> Void

    @Published private(set) var meander: Meander?
    @Published private(set) var failure: ScreenContent?

    init(
      open: @escaping @MainActor () async throws -> Meander,
      reset: @escaping @MainActor (Bool) async throws -> Void
    ) {
      (self.open, self.reset) = (open, reset)
    }

    /// Does what one of the failure's buttons says.
    func press(_ button: String = "try-again") async {
      if meander != nil { return }
      do {
        if button != "try-again" { try await reset(button == "reset-discarding-unsent") }
        meander = try await open()
      } catch {
        failure = openingContent(error: MeanderError(error), deviceLanguage: SystemLocality().language())
      }
    }
  }
#endif
