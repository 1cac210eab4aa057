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
  open var applicationState = State.active
  open var connectedScenes: Set<UIScene> = []
  public private(set) var standInTaskCount = 0

  open func beginBackgroundTask(expirationHandler handler: (@MainActor @Sendable () -> Void)? = nil)
    -> UIBackgroundTaskIdentifier
  {
    standInTaskCount += 1
    return UIBackgroundTaskIdentifier(rawValue: 1)
  }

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
  open var model: String { "iPhone" }
}

open class UIImage: NSObject, @unchecked Sendable {
  public let size: CGSize

  public init(standInSize: CGSize) { size = standInSize }

  open func preparingThumbnail(of size: CGSize) -> UIImage? { UIImage(standInSize: size) }

  /// It begins as a JPEG does, and has a byte for each pixel.
  open func jpegData(compressionQuality: CGFloat) -> Data? {
    Data([0xff, 0xd8, 0xff]) + Data(count: Int(size.width * size.height))
  }
}

public enum UIAccessibility {
  public enum Notification: Sendable {
    case announcement
  }

  @MainActor
  public static func post(notification: Notification, argument: Any?) {}
}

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
