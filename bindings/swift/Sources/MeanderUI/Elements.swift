#if canImport(SwiftUI)
  import MeanderKit
  import SwiftUI

  /// A screen's elements from the top.
  struct Elements: View {
    let content: ScreenContent
    let actions: Actions

    var body: some View {
      VStack(alignment: .leading, spacing: 12) {
        ForEach(content.identifiedElements, id: \.id) {
          Element(element: $0.element, actions: actions)
        }
      }
    }
  }

  extension ScreenContent {
    /// A control that stays keeps the focus and what is typed, whatever comes and goes above it.
    var identifiedElements: [(id: String, element: ScreenElement)] {
      elements.enumerated().map { index, element in
        switch element {
        case .field(let id, _, _, _, _, _), .choice(let id, _, _, _), .row(let id?, _, _, _):
          (id, element)
        default: ("#\(index)", element)
        }
      }
    }
  }

  private struct Element: View {
    let element: ScreenElement
    let actions: Actions

    var body: some View {
      switch element {
      case .text(let text, let kind):
        Words(text: text, kind: kind)
      case .field(let id, let label, let value, let kind, let hint, let isHidden):
        Field(label: label, initial: value, kind: kind, hint: hint, isHidden: isHidden) {
          actions.type($0, id)
        }
      case .button(let id, let label, .primary):
        button(id) { Wide(label: label) }.buttonStyle(.borderedProminent)
      case .button(let id, let label, let kind):
        button(id, role: kind == .destructive ? .destructive : nil) { Wide(label: label) }
          .buttonStyle(.bordered)
      case .row(let id?, let label, let detail, let isMarked):
        button(id) {
          Line(label: label, detail: detail, isMarked: isMarked, symbol: "chevron.forward")
        }
        .buttonStyle(.plain)
      case .row(nil, let label, let detail, let isMarked):
        Line(label: label, detail: detail, isMarked: isMarked).accessibilityElement(
          children: .combine)
      case .choice(let id, let label, let isChosen, true):
        button(id) { Line(label: label, symbol: isChosen ? "checkmark.circle.fill" : "circle") }
          .buttonStyle(.plain).accessibilityAddTraits(isChosen ? .isSelected : [])
      case .choice(let id, let label, let isChosen, false):
        Toggle(
          label, isOn: Binding(get: { isChosen }, set: { _ in Task { await actions.press(id) } })
        ).card()
      case .picture(let bytes, let label):
        if let image = UIImage(data: bytes) {
          Image(uiImage: image).resizable().scaledToFill().frame(width: 120, height: 120).clipShape(
            Circle()
          )
          .accessibilityLabel(label).frame(maxWidth: .infinity)
        }
      case .share(let label, let text):
        ShareLink(item: text) { Wide(label: label) }.buttonStyle(.borderedProminent)
      }
    }

    private func button(_ id: String, role: ButtonRole? = nil, @ViewBuilder label: () -> some View)
      -> some View
    {
      Button(role: role, action: { Task { await actions.press(id) } }, label: label)
    }
  }

  private struct Wide: View {
    let label: String

    var body: some View {
      Text(label).multilineTextAlignment(.center).frame(maxWidth: .infinity, minHeight: 36)
    }
  }

  private struct Words: View {
    let text: String
    let kind: TextKind

    var body: some View {
      switch kind {
      case .body: Text(text)
      case .heading: Text(text).font(.headline).padding(.top).accessibilityAddTraits(.isHeader)
      case .status: Text(text).foregroundStyle(.secondary)
      case .warning: Banner(text: text, isWarning: true)
      case .code: Text(text).font(.headline).card()
      }
    }
  }

  private struct Line: View {
    let label: String
    var detail: String?
    var isMarked = false
    var symbol: String?

    var body: some View {
      HStack(spacing: 12) {
        if isMarked {
          Image(systemName: "circle.fill").font(.caption).foregroundStyle(.tint)
            .accessibilityHidden(true)
        }
        VStack(alignment: .leading, spacing: 2) {
          Text(label).font(isMarked ? .headline : .body)
          if let detail { Text(detail).font(.subheadline).foregroundStyle(.secondary) }
        }
        Spacer()
        if let symbol {
          Image(systemName: symbol).foregroundStyle(.secondary).accessibilityHidden(true)
        }
      }
      .card()
    }
  }
#endif
