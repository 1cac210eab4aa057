#if canImport(SwiftUI)
  import MeanderKit
  import PhotosUI
  import SwiftUI
  import UniformTypeIdentifiers

  /// One of the ready-made screens, with all that it leads to. It takes the app's tint, fonts and colour scheme.
  ///
  /// Put it inside a ``MeanderGate``, or set the environment's `meander`.
  public struct MeanderScreen: View {
    @Environment(\.meander) private var context
    private let screen: Screen

    /// Begins at `screen`.
    public init(_ screen: Screen) { self.screen = screen }

    /// The page that the person is on.
    public var body: some View {
      if let context { Followed(context, screen: screen) { LivePage(model: $0) }.id(screen) }
    }
  }

  /// One line that says how the sync is doing. VoiceOver announces it when it changes.
  public struct MeanderStatus: View {
    @Environment(\.meander) private var context

    /// The line for the environment's client.
    public init() {}

    /// The line.
    public var body: some View {
      if let context {
        Followed(context, screen: .status) { model in
          if let content = model.content { Elements(content: content, actions: Actions()) }
        }
      }
    }
  }

  /// Owns a screen's model for as long as it is shown.
  private struct Followed<Content: View>: View {
    @StateObject private var model: ScreenModel
    private let content: (ScreenModel) -> Content

    init(
      _ context: MeanderContext, screen: Screen,
      @ViewBuilder content: @escaping (ScreenModel) -> Content
    ) {
      _model = StateObject(
        wrappedValue: ScreenModel(context.meander, screen: screen, returnTo: context.returnTo))
      self.content = content
    }

    var body: some View {
      ZStack { content(model) }
    }
  }

  /// A page, with the system's sheets that it can ask for.
  struct LivePage: View {
    @ObservedObject var model: ScreenModel
    @State private var picture: PhotosPickerItem?

    var body: some View {
      if let content = model.content {
        Page(content: content, isBusy: model.isBusy, actions: Actions(model))
          .id(content.page)
          .photosPicker(
            isPresented: $model.isPickingPicture, selection: $picture, matching: .images
          )
          .task(id: picture) {
            guard let picked = picture else { return }
            await model.picked { try await picked.loadTransferable(type: Data.self) }
            picture = nil
          }
          .fileExporter(
            isPresented: $model.isSaving, document: model.unsaved.map { JSONFile(text: $0.text) },
            contentType: .json, defaultFilename: model.unsaved?.name
          ) { outcome in Task { await model.saved(outcome) } }
      }
    }
  }

  private struct JSONFile: FileDocument {
    static let readableContentTypes: [UTType] = [.json]
    let text: String

    init(text: String) { self.text = text }

    init(configuration: ReadConfiguration) throws { throw CocoaError(.featureUnsupported) }

    func fileWrapper(configuration: WriteConfiguration) throws -> FileWrapper {
      FileWrapper(regularFileWithContents: Data(text.utf8))
    }
  }
#endif
