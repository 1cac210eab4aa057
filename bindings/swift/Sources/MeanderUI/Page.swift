#if canImport(SwiftUI)
  import MeanderKit
  import SwiftUI

  /// What a page's controls do.
  @MainActor
  struct Actions {
    var press: @MainActor (_ id: String) async -> Void = { _ in }
    var type: @MainActor (_ text: String, _ id: String) -> Void = { _, _ in }
    var back: @MainActor () async -> Void = {}
  }

  extension Actions {
    init(_ model: ScreenModel) {
      self.init(
        press: { await model.send(.pressed(id: $0)) }, type: { model.type($0, into: $1) },
        back: { await model.send(.back) })
    }
  }

  /// A whole screen: its heading, what the last press led to, and its elements.
  struct Page: View {
    let content: ScreenContent
    var isBusy = false
    let actions: Actions

    var body: some View {
      ScrollViewReader { scroll in
        ScrollView {
          VStack(alignment: .leading, spacing: 12) {
            heading.id("top")
            if let alert = content.alert { Banner(text: alert, isWarning: true) }
            if let notice = content.notice { Banner(text: notice, isWarning: false) }
            Elements(content: content, actions: actions)
          }
          .padding()
          .frame(maxWidth: 600)
          .frame(maxWidth: .infinity)
        }
        .task(id: content.alert ?? content.notice) { scroll.scrollTo("top") }
      }
      .background { Backdrop() }
      .overlay(alignment: .topTrailing) {
        if isBusy { ProgressView().padding().accessibilityLabel(content.waiting) }
      }
      .environment(\.locale, Locale(identifier: content.language))
      .accessibilityAction(.escape) { Task { await actions.back() } }
    }

    private var heading: some View {
      VStack(alignment: .leading, spacing: 0) {
        if let back = content.back {
          Button {
            Task { await actions.back() }
          } label: {
            Label(back, systemImage: "chevron.backward").frame(minHeight: 48)
          }
        }
        Text(content.title).font(.largeTitle).accessibilityAddTraits(.isHeader)
      }
    }
  }

  struct Backdrop: View {
    var body: some View { Color(uiColor: .systemGroupedBackground).ignoresSafeArea() }
  }

  struct Banner: View {
    let text: String
    let isWarning: Bool

    var body: some View {
      Label(
        text, systemImage: isWarning ? "exclamationmark.triangle.fill" : "checkmark.circle.fill"
      )
      .card((isWarning ? Color.red : Color.accentColor).opacity(0.15))
    }
  }

  extension View {
    func card(_ color: Color = Color(uiColor: .secondarySystemGroupedBackground)) -> some View {
      padding().frame(maxWidth: .infinity, minHeight: 48, alignment: .leading)
        .background(color, in: RoundedRectangle(cornerRadius: 12))
    }
  }
#endif
