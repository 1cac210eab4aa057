@_exported import Foundation

public struct UIBackgroundTaskIdentifier: Hashable, Sendable {
  public static let invalid = Self(rawValue: 0)
  public let rawValue: Int
}

@MainActor
open class UIApplication: NSObject {
  public enum State: Sendable {
    case active, inactive, background
  }

  public static let shared = UIApplication()
  nonisolated public static let willEnterForegroundNotification = Notification.Name("foreground")
  nonisolated public static let didEnterBackgroundNotification = Notification.Name("background")
  nonisolated public static let didBecomeActiveNotification = Notification.Name("active")
  nonisolated public static let willResignActiveNotification = Notification.Name("inactive")
  open var applicationState = State.active
  open var connectedScenes: Set<UIScene> = []
  public private(set) var standInTaskCount = 0

  open func beginBackgroundTask(expirationHandler handler: (@MainActor @Sendable () -> Void)? = nil)
    -> UIBackgroundTaskIdentifier
  {
    standInTaskCount += 1
    return UIBackgroundTaskIdentifier(rawValue: 1)
  }

  open func registerForRemoteNotifications() {}

  open func endBackgroundTask(_ identifier: UIBackgroundTaskIdentifier) { standInTaskCount -= 1 }
}

@MainActor
open class UIScene: NSObject {
  public enum ActivationState: Sendable {
    case unattached, foregroundActive, foregroundInactive, background
  }

  open var activationState = ActivationState.background
}

@MainActor
open class UIWindowScene: UIScene {
  open var keyWindow: UIWindow? = UIWindow()
}

@MainActor
open class UIWindow: NSObject {}

@MainActor
open class UIDevice: NSObject {
  public static let current = UIDevice()
  open var name: String { "iPhone" }
}

open class UIImage: NSObject, @unchecked Sendable {
  public let size: CGSize

  public init(standInSize: CGSize) { size = standInSize }

  public convenience init?(data: Data) {
    guard data.starts(with: [0xff, 0xd8]) else { return nil }
    self.init(standInSize: CGSize(width: 8, height: 8))
  }

  open func preparingThumbnail(of size: CGSize) -> UIImage? { UIImage(standInSize: size) }

  /// It begins as a JPEG does, and has a byte for each pixel.
  open func jpegData(compressionQuality: CGFloat) -> Data? {
    Data([0xff, 0xd8, 0xff]) + Data(count: Int(size.width * size.height))
  }
}

public enum UIAccessibility {
  public enum Notification: Sendable {
    case announcement, screenChanged
  }

  @MainActor public static var standInAnnouncements: [String] = []

  @MainActor
  public static func post(notification: Notification, argument: Any?) {
    if let words = argument as? NSAttributedString { standInAnnouncements.append(words.string) }
  }
}

extension NSAttributedString.Key {
  public static var accessibilitySpeechQueueAnnouncement: Self { Self("queue") }
  public static var accessibilitySpeechLanguage: Self { Self("language") }
}

public enum UIColor: Sendable {
  case systemGroupedBackground, secondarySystemGroupedBackground
}

public enum UITextContentType: Sendable {
  case username, password, newPassword, telephoneNumber, oneTimeCode
}

public enum UIKeyboardType: Sendable {
  case `default`, emailAddress, phonePad
}

public enum UIBackgroundFetchResult: Sendable {
  case newData, noData
}

@MainActor
public protocol UIApplicationDelegate: NSObjectProtocol {}

// What Apple's Foundation has, and Linux's lacks.

nonisolated(unsafe) public var standInSandbox = FileManager.default.temporaryDirectory.appending(
  path: UUID().uuidString)

extension URL {
  public static var applicationSupportDirectory: URL { standInSandbox }
}

extension FileManager {
  public func containerURL(forSecurityApplicationGroupIdentifier groupIdentifier: String) -> URL? {
    let container = standInSandbox.appending(path: groupIdentifier)
    try? createDirectory(at: container, withIntermediateDirectories: true)
    return container
  }
}

extension URLResourceValues {
  public var isExcludedFromBackup: Bool? {
    get { nil }
    set {}
  }
}

open class FileWrapper {
  public init(regularFileWithContents contents: Data) {}
}
