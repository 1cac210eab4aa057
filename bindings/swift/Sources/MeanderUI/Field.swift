#if canImport(SwiftUI)
  import MeanderKit
  import SwiftUI

  /// A place to type, under its label.
  struct Field: View {
    let label: String
    let initial: String
    let kind: FieldKind
    let hint: String?
    let isHidden: Bool
    let onType: @MainActor (String) -> Void
    /// The text is kept here, as an echo that comes a frame late would move the cursor.
    @State var typed: String?

    var body: some View {
      VStack(alignment: .leading, spacing: 4) {
        Text(label).font(.subheadline).accessibilityHidden(true)
        input
          .textContentType(kind.contentType)
          .keyboardType(kind.keyboard)
          .textInputAutocapitalization(kind.isProse ? .sentences : kind == .name ? .words : .never)
          .autocorrectionDisabled(!kind.isProse)
          .accessibilityLabel(label)
          .card()
        if let hint { Text(hint).font(.subheadline).foregroundStyle(.secondary) }
      }
    }

    @ViewBuilder private var input: some View {
      let text = Binding(
        get: { typed ?? initial },
        set: { text in
          typed = text
          onType(text)
        })
      if isHidden {
        SecureField("", text: text)
      } else {
        TextField("", text: text, axis: kind == .paragraphs ? .vertical : .horizontal)
      }
    }
  }

  extension FieldKind {
    var isProse: Bool { self == .line || self == .paragraphs }

    var contentType: UITextContentType? {
      switch self {
      case .line, .paragraphs, .name: nil
      case .email: .username
      case .phone: .telephoneNumber
      case .password: .password
      case .newPassword: .newPassword
      case .oneTimeCode: .oneTimeCode
      }
    }

    var keyboard: UIKeyboardType {
      switch self {
      case .email: .emailAddress
      case .phone: .phonePad
      default: .default
      }
    }
  }
#endif
