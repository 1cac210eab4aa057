#if canImport(SwiftUI)
  import Combine
  import MeanderKit
  import UIKit

  /// Keeps a screen's content up to date, and passes on what happens to it. The views only read this.
  @MainActor
  final class ScreenModel: ObservableObject {
    let meander: Meander
    private let navigator: Navigator
    private var (isStale, isDrawing) = (false, false)
    private var loadingPage: UInt64?
    private var following: [Task<Void, Never>] = []

    @Published private(set) var content: ScreenContent?
    @Published private(set) var state: SessionState
    @Published private(set) var eventsUnderWay = 0
    @Published var isPickingPicture = false
    @Published var isSaving = false
    /// What is to be saved, while the person chooses where.
    private(set) var unsaved: (name: String, text: String)?

    init(_ meander: Meander, screen: Screen, returnTo: URL?) {
      self.meander = meander
      navigator = meander.navigator(screen, returnTo: returnTo)
      state = meander.state
      // Not a view's task, which would miss the lock while another controller covers that view.
      let (changes, statuses) = (meander.observe { _ in UUID() }, meander.syncStatuses)
      following = [
        Task { [weak self] in for await _ in changes { await self?.draw() } },
        Task { [weak self] in
          for await status in statuses where !status.isSyncing { await self?.draw() }
        },
      ]
    }

    deinit { for task in following { task.cancel() } }

    var isBusy: Bool { eventsUnderWay > 0 || content?.isLoading == true }

    /// For the gate: whose app to show. There is none unless they are active.
    var activeIdentity: Identity? {
      if case .active(let identity) = state { identity } else { nil }
    }

    /// For the gate: whether its own page is over the app.
    var isCovering: Bool { content?.showsApp == false }

    func type(_ text: String, into id: String) {
      navigator.typeIn(id: id, text: text)
      Task { await draw() }
    }

    func send(_ event: ScreenEvent) async {
      let saidBefore = content?.alert
      eventsUnderWay += 1
      let sheet = await navigator.send(event: event)
      eventsUnderWay -= 1
      await draw()
      // A press is answered even if it leads to the same words as the last one did.
      if case .pressed = event, let said = saidBefore, said == content?.alert { announce(said) }
      if let sheet { await show(sheet) }
    }

    /// Takes a URL that has opened the app. A return from Vipps comes this way, with the web sheet still up.
    func open(_ url: URL, returnTo: URL?) async {
      await send(.link(link: url.absoluteString))
      if url.scheme == returnTo?.scheme || url.lastPathComponent == "callback" {
        meander.closeSheet()
      }
    }

    func picked(_ picture: @MainActor () async throws -> Data?) async {
      await answer {
        guard let image = try await picture().flatMap(UIImage.init(data:)) else {
          throw MeanderError.InvalidPicture
        }
        try await meander.setAvatar(image: image)
        return .answered(answer: "")
      }
    }

    func saved(_ outcome: Result<URL, any Error>) async {
      unsaved = nil
      await answer {
        guard case .success = outcome else {
          throw MeanderError.Storage(detail: "the file was not saved")
        }
        return .answered(answer: "")
      }
    }

    private func show(_ sheet: SystemSheet) async {
      switch sheet {
      case .browser(let url, let scheme):
        await answer {
          try await meander.browse(url, scheme: scheme).map { .link(link: $0.absoluteString) }
        }
      case .passkey(let challenge, let isNew):
        await answer {
          .answered(
            answer: try await isNew ? meander.makePasskey(challenge) : meander.answer(challenge))
        }
      case .picture:
        isPickingPicture = true
      case .save(let name, let text):
        (unsaved, isSaving) = ((name, text), true)
      }
    }

    /// Runs a system sheet's work, and tells the screen how it went.
    private func answer(_ work: @MainActor () async throws -> ScreenEvent?) async {
      do {
        if let event = try await work() { await send(event) }
      } catch {
        await send(.failed(error: MeanderError(error)))
      }
    }

    /// One drawing is under way at a time, so that an older one never lands last.
    private func draw() async {
      (state, isStale) = (meander.state, true)
      if isDrawing { return }
      isDrawing = true
      while isStale {
        isStale = false
        let drawn = await navigator.content()
        let before = content
        content = drawn
        tellScreenReader(of: drawn, after: before)
        if drawn.isLoading && loadingPage != drawn.page { load(drawn.page) }
      }
      isDrawing = false
    }

    private func load(_ page: UInt64) {
      loadingPage = page
      Task {
        let sheet = await navigator.send(event: .load)
        if loadingPage == page { loadingPage = nil }
        await draw()
        if let sheet { await show(sheet) }
      }
    }

    private func tellScreenReader(of new: ScreenContent, after old: ScreenContent?) {
      guard let old, !new.showsApp else { return }
      if new.page != old.page { UIAccessibility.post(notification: .screenChanged, argument: nil) }
      let news = new.announcements(isNewPage: new.page != old.page)
      for words in news where !old.announcements(isNewPage: false).contains(words) {
        announce(words)
      }
    }

    /// It is queued, so that a change of screen does not cut it short.
    private func announce(_ words: String) {
      let queued = NSAttributedString(
        string: words,
        attributes: [
          .accessibilitySpeechQueueAnnouncement: true,
          .accessibilitySpeechLanguage: content?.language ?? "nb",
        ])
      UIAccessibility.post(notification: .announcement, argument: queued)
    }
  }

  extension ScreenContent {
    /// What must be heard when it changes, wherever the reader is. A new page is read from its top anyway.
    fileprivate func announcements(isNewPage: Bool) -> [String] {
      let changing: [String?] = elements.map { element in
        switch element {
        case .text(let text, .status), .text(let text, .warning): text
        case .field(_, _, _, _, let hint, _): hint
        default: nil
        }
      }
      return ([alert, notice] + (isNewPage ? [] : changing)).compactMap { $0 }
    }
  }
#endif
