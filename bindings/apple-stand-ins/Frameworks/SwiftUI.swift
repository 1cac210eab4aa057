@_exported import Combine
@_exported import UIKit
import UniformTypeIdentifiers

// Declarations only. Nothing here draws.

@MainActor
public protocol View {
  associatedtype Body: View
  @ViewBuilder var body: Body { get }
}

extension Never: View {
  public var body: Never { fatalError("a stand-in has no body") }
}

public protocol Primitive: View where Body == Never {}

extension Primitive {
  public var body: Never { fatalError("a stand-in has no body") }
}

public struct Built: Primitive {}

extension Optional: View where Wrapped: View {
  public var body: Never { fatalError("a stand-in has no body") }
}

@MainActor
@resultBuilder
public enum ViewBuilder {
  public static func buildBlock<Content: View>(_ content: Content) -> Content { content }
  public static func buildBlock<each Content: View>(_ content: repeat each Content) -> Built {
    Built()
  }
  public static func buildIf<Content: View>(_ content: Content?) -> Content? { content }
  public static func buildEither<Content: View>(first: Content) -> Built { Built() }
  public static func buildEither<Content: View>(second: Content) -> Built { Built() }
}

@MainActor
public protocol Scene {}

public struct WindowGroup<Content: View>: Scene {
  public init(@ViewBuilder content: () -> Content) {}
}

@MainActor
public protocol App {
  associatedtype Body: Scene
  var body: Body { get }
  init()
}

extension App {
  public static func main() { _ = Self().body }
}

@MainActor
public protocol PreviewProvider {
  associatedtype Previews: View
  @ViewBuilder static var previews: Previews { get }
}

@propertyWrapper
public struct Binding<Value> {
  private let get: () -> Value

  init(constant: Value) { get = { constant } }

  @MainActor
  public init(get: @escaping @MainActor () -> Value, set: @escaping @MainActor (Value) -> Void) {
    self.init(constant: get())
  }

  public var wrappedValue: Value {
    get { get() }
    nonmutating set {}
  }
}

@MainActor
@propertyWrapper
public struct StateObject<ObjectType: ObservableObject> {
  public let wrappedValue: ObjectType

  public init(wrappedValue thunk: @autoclosure @escaping () -> ObjectType) {
    wrappedValue = thunk()
  }
}

@MainActor
@propertyWrapper
public struct UIApplicationDelegateAdaptor<Delegate: NSObject & UIApplicationDelegate> {
  public var wrappedValue: Delegate { fatalError("a stand-in has no delegate") }

  public init(_ delegateType: Delegate.Type = Delegate.self) {}
}

@propertyWrapper
public struct State<Value> {
  private let value: Value

  public init(wrappedValue value: Value) { self.value = value }

  public var wrappedValue: Value {
    get { value }
    nonmutating set {}
  }

  public var projectedValue: Binding<Value> { Binding(constant: value) }
}

extension State where Value: ExpressibleByNilLiteral {
  public init() { value = nil }
}

@MainActor
@propertyWrapper
public struct ObservedObject<ObjectType: ObservableObject> {
  public var wrappedValue: ObjectType

  public init(wrappedValue: ObjectType) { self.wrappedValue = wrappedValue }

  @dynamicMemberLookup
  public struct Wrapper {
    let object: ObjectType

    public subscript<Subject>(dynamicMember path: ReferenceWritableKeyPath<ObjectType, Subject>)
      -> Binding<Subject>
    {
      Binding(constant: object[keyPath: path])
    }
  }

  public var projectedValue: Wrapper { Wrapper(object: wrappedValue) }
}

public protocol EnvironmentKey {
  associatedtype Value
  static var defaultValue: Value { get }
}

public struct EnvironmentValues {
  public var locale = Locale.current

  public subscript<Key: EnvironmentKey>(key: Key.Type) -> Key.Value {
    get { Key.defaultValue }
    set {}
  }
}

@propertyWrapper
public struct Environment<Value> {
  private let path: KeyPath<EnvironmentValues, Value>

  public init(_ keyPath: KeyPath<EnvironmentValues, Value>) { path = keyPath }

  public var wrappedValue: Value { EnvironmentValues()[keyPath: path] }
}

public struct Text: Primitive {
  public init<S: StringProtocol>(_ content: S) {}
}

public struct Label: Primitive {
  public init<S: StringProtocol>(_ title: S, systemImage name: String) {}
}

public struct Image: Primitive {
  public init(systemName: String) {}
  public init(uiImage: UIImage) {}
  public func resizable() -> Image { self }
}

public struct ProgressView: Primitive {
  public init() {}
}

public struct Spacer: Primitive {
  public init() {}
}

public enum ButtonRole: Sendable {
  case destructive
}

public struct Button: Primitive {
  public init<S: StringProtocol>(_ title: S, action: @escaping @MainActor () -> Void) {}
  public init(action: @escaping @MainActor () -> Void, @ViewBuilder label: () -> some View) {}
  public init(
    role: ButtonRole?, action: @escaping @MainActor () -> Void, @ViewBuilder label: () -> some View
  ) {}
}

public struct ShareLink: Primitive {
  public init(item: String, @ViewBuilder label: () -> some View) {}
}

public struct Toggle: Primitive {
  public init<S: StringProtocol>(_ title: S, isOn: Binding<Bool>) {}
}

public enum Axis: Sendable {
  case horizontal, vertical
}

public struct TextField: Primitive {
  public init<S: StringProtocol>(_ title: S, text: Binding<String>) {}
  public init<S: StringProtocol>(_ title: S, text: Binding<String>, axis: Axis) {}
}

public struct SecureField: Primitive {
  public init<S: StringProtocol>(_ title: S, text: Binding<String>) {}
}

public enum Alignment: Sendable {
  case center, leading, topTrailing
}

public struct VStack<Content: View>: Primitive {
  public init(
    alignment: Alignment = .center, spacing: CGFloat? = nil, @ViewBuilder content: () -> Content
  ) {}
}

public struct HStack<Content: View>: Primitive {
  public init(spacing: CGFloat? = nil, @ViewBuilder content: () -> Content) {}
}

public struct ZStack<Content: View>: Primitive {
  public init(@ViewBuilder content: () -> Content) {}
}

public struct ScrollView<Content: View>: Primitive {
  public init(@ViewBuilder content: () -> Content) {}
}

public struct ScrollViewProxy: Sendable {
  public func scrollTo<ID: Hashable>(_ id: ID) {}
}

public struct ScrollViewReader<Content: View>: Primitive {
  public init(@ViewBuilder content: @escaping (ScrollViewProxy) -> Content) {}
}

public struct Form<Content: View>: Primitive {
  public init(@ViewBuilder content: () -> Content) {}
}

public struct TabView<Content: View>: Primitive {
  public init(@ViewBuilder content: () -> Content) {}
}

public struct Section<Content: View>: Primitive {
  public init<S: StringProtocol>(_ title: S, @ViewBuilder content: () -> Content) {}
}

public struct ForEach<Data: RandomAccessCollection, ID: Hashable, Content: View>: Primitive {
  public init(
    _ data: Data, id: KeyPath<Data.Element, ID>,
    @ViewBuilder content: @escaping (Data.Element) -> Content
  ) {}
}

public protocol Shape {}

public struct Circle: Shape {
  public init() {}
}

public struct RoundedRectangle: Shape {
  public init(cornerRadius: CGFloat) {}
}

// swift-format-ignore: DontRepeatTypeInStaticProperties
public struct Color: Sendable {
  public static let red = Color(uiColor: .systemGroupedBackground)
  public static let accentColor = red

  public init(uiColor: UIColor) {}

  public func opacity(_ opacity: Double) -> Color { self }
}

extension Color: Primitive {}

public enum ShapeStyle: Sendable {
  case secondary, tint
}

public enum Font: Sendable {
  case largeTitle, headline, subheadline, body, caption
}

public enum PrimitiveButtonStyle: Sendable {
  case borderedProminent, bordered, plain
}

public enum TextAlignment: Sendable {
  case center
}

public enum TextInputAutocapitalization: Sendable {
  case never, words, sentences
}

public enum Edge: Sendable {
  case all, top
}

public struct RedactionReasons: OptionSet, Sendable {
  public static let placeholder = Self(rawValue: 1)
  public let rawValue: Int

  public init(rawValue: Int) { self.rawValue = rawValue }
}

public struct AccessibilityTraits: OptionSet, Sendable {
  public static let isHeader = Self(rawValue: 1)
  public static let isSelected = Self(rawValue: 2)
  public let rawValue: Int

  public init(rawValue: Int) { self.rawValue = rawValue }
}

public enum AccessibilityActionKind: Sendable {
  case escape
}

public struct FileDocumentConfiguration {}

public protocol FileDocument: Sendable {
  typealias ReadConfiguration = FileDocumentConfiguration
  typealias WriteConfiguration = FileDocumentConfiguration
  static var readableContentTypes: [UTType] { get }
  init(configuration: ReadConfiguration) throws
  func fileWrapper(configuration: WriteConfiguration) throws -> FileWrapper
}

public enum AccessibilityChildBehavior: Sendable {
  case ignore, contain, combine
}

extension View {
  public func id<ID: Hashable>(_ id: ID) -> some View { self }
  public func environment<V>(_ keyPath: WritableKeyPath<EnvironmentValues, V>, _ value: V)
    -> some View
  { self }
  public func padding(_ edges: Edge = .all) -> some View { self }
  public func frame(width: CGFloat?, height: CGFloat?) -> some View { self }
  public func frame(
    maxWidth: CGFloat? = nil, minHeight: CGFloat? = nil, alignment: Alignment = .center
  ) -> some View { self }
  public func font(_ font: Font?) -> some View { self }
  public func foregroundStyle(_ style: ShapeStyle) -> some View { self }
  public func multilineTextAlignment(_ alignment: TextAlignment) -> some View { self }
  public func buttonStyle(_ style: PrimitiveButtonStyle) -> some View { self }
  public func scaledToFill() -> some View { self }
  public func clipShape(_ shape: some Shape) -> some View { self }
  public func ignoresSafeArea() -> some View { self }
  public func background(_ style: Color, in shape: some Shape) -> some View { self }
  public func background<V: View>(@ViewBuilder content: () -> V) -> some View { self }
  public func overlay<V: View>(alignment: Alignment = .center, @ViewBuilder content: () -> V)
    -> some View
  { self }
  public func redacted(reason: RedactionReasons) -> some View { self }
  public func textInputAutocapitalization(_ autocapitalization: TextInputAutocapitalization?)
    -> some View
  { self }
  public func autocorrectionDisabled(_ disable: Bool = true) -> some View { self }
  public func accessibilityLabel<S: StringProtocol>(_ label: S) -> some View { self }
  public func accessibilityHidden(_ hidden: Bool) -> some View { self }
  public func accessibilityAddTraits(_ traits: AccessibilityTraits) -> some View { self }
  public func accessibilityAction(_ kind: AccessibilityActionKind, _ handler: @escaping () -> Void)
    -> some View
  { self }
  public func onOpenURL(perform action: @escaping (URL) -> Void) -> some View { self }
  public func fileExporter<D: FileDocument>(
    isPresented: Binding<Bool>, document: D?, contentType: UTType, defaultFilename: String? = nil,
    onCompletion: @escaping (Result<URL, any Error>) -> Void
  ) -> some View { self }
  public func textContentType(_ textContentType: UITextContentType?) -> some View { self }
  public func keyboardType(_ type: UIKeyboardType) -> some View { self }
  public func accessibilityElement(children: AccessibilityChildBehavior) -> some View { self }
  public func tabItem<V: View>(@ViewBuilder _ label: () -> V) -> some View { self }
  public func task(@_inheritActorContext _ action: @escaping @Sendable () async -> Void)
    -> some View
  { self }
  public func task<T: Equatable>(
    id value: T, @_inheritActorContext _ action: @escaping @Sendable () async -> Void
  ) -> some View { self }
}
