#if canImport(SwiftUI)
  import MeanderKit
  import SwiftUI

  /// Shows its content while the person is active, and the right screen in every other state. It takes the
  /// app's links, and hides the app in the app switcher.
  ///
  /// BankID and Vipps are offered if there is a URL to `returnTo`.
  public struct MeanderGate<Content: View>: View {
    @StateObject private var opening: OpeningModel
    /// A link may come before the client is open.
    @State private var link: URL?
    private let returnTo: URL?
    private let content: (Identity) -> Content

    /// A gate for a client that the app has opened.
    public init(
      _ meander: Meander, returnTo: URL? = nil,
      @ViewBuilder content: @escaping (Identity) -> Content
    ) {
      _opening = StateObject(wrappedValue: OpeningModel(open: { meander }, reset: { _ in }))
      (self.returnTo, self.content) = (returnTo, content)
    }

    /// A gate for the client that `Meander.shared` opens for `server`. It also says why, if that fails.
    public init(
      server: URL, appGroup: String? = nil, returnTo: URL? = nil,
      configure: @escaping @MainActor (inout Options) -> Void = { _ in },
      @ViewBuilder content: @escaping (Identity) -> Content
    ) {
      _opening = StateObject(
        wrappedValue: OpeningModel(
          open: {
            try await Meander.shared(server: server, appGroup: appGroup, configure: configure)
          },
          reset: { try await Meander.reset(server: server, appGroup: appGroup, discardUnsent: $0) })
      )
      (self.returnTo, self.content) = (returnTo, content)
    }

    /// The gate, the app or the reason that neither can be shown.
    public var body: some View {
      ZStack {
        if let meander = opening.meander {
          OpenGate(meander, returnTo: returnTo, link: $link, content: content)
        } else if let failure = opening.failure {
          Page(content: failure, actions: Actions(press: { await opening.press($0) }))
        }
      }
      // iOS may launch the app before the phone's first unlock, so each return tries again.
      .task(id: opening.isInFront) { await opening.press() }
      .onOpenURL { link = $0 }
      // Unlike the cover, this also reaches the app's own sheets.
      .redacted(reason: opening.isInFront ? [] : .placeholder)
      .overlay { if !opening.isInFront { Backdrop() } }
    }
  }

  private struct OpenGate<Content: View>: View {
    @StateObject private var gate: ScreenModel
    @Binding private var link: URL?
    private let returnTo: URL?
    private let content: (Identity) -> Content

    init(
      _ meander: Meander, returnTo: URL?, link: Binding<URL?>,
      content: @escaping (Identity) -> Content
    ) {
      _gate = StateObject(wrappedValue: ScreenModel(meander, screen: .gate, returnTo: returnTo))
      _link = link
      (self.returnTo, self.content) = (returnTo, content)
    }

    var body: some View {
      ZStack {
        if let identity = gate.activeIdentity {
          content(identity)
            .id(identity.user.id)
            .environment(\.meander, MeanderContext(gate.meander, returnTo: returnTo, gate: gate))
            .accessibilityHidden(gate.isCovering)
        }
        if gate.isCovering { LivePage(model: gate) }
      }
      .task(id: link) {
        guard let url = link else { return }
        link = nil
        Task { await gate.open(url, returnTo: returnTo) }
      }
    }
  }
#endif
