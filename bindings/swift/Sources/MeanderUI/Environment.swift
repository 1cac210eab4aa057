#if canImport(SwiftUI)
  @_exported import MeanderKit
  import SwiftUI

  /// What a ``MeanderGate`` gives the views inside it.
  public struct MeanderContext: Sendable {
    /// The client.
    public let meander: Meander
    let returnTo: URL?
    let gate: ScreenModel?

    /// For screens that are used with no gate. BankID and Vipps are offered if there is a URL to `returnTo`.
    public init(_ meander: Meander, returnTo: URL? = nil) {
      self.init(meander, returnTo: returnTo, gate: nil)
    }

    init(_ meander: Meander, returnTo: URL?, gate: ScreenModel?) {
      (self.meander, self.returnTo, self.gate) = (meander, returnTo, gate)
    }

    /// Has the gate show a screen over the app, such as `.proof`. What is under it keeps its state.
    public func show(_ screen: Screen) async { await gate?.send(.open(screen: screen)) }
  }

  private struct ContextKey: EnvironmentKey {
    static let defaultValue: MeanderContext? = nil
  }

  extension EnvironmentValues {
    /// The client that the ready-made screens use. A ``MeanderGate`` sets it.
    public var meander: MeanderContext? {
      get { self[ContextKey.self] }
      set { self[ContextKey.self] = newValue }
    }
  }
#endif
