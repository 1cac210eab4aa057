import Foundation

public struct UNAuthorizationOptions: OptionSet, Sendable {
  public static let sound = Self(rawValue: 2)
  public static let alert = Self(rawValue: 4)
  public static let provisional = Self(rawValue: 64)
  public let rawValue: UInt

  public init(rawValue: UInt) { self.rawValue = rawValue }
}

open class UNMutableNotificationContent: NSObject {
  open var body = ""
}

public enum UNAuthorizationStatus: Sendable {
  case notDetermined, denied, authorized, provisional
}

open class UNNotificationSettings: NSObject {
  open var authorizationStatus: UNAuthorizationStatus { .authorized }
}

open class UNNotificationTrigger: NSObject {}

open class UNNotificationRequest: NSObject {
  public let identifier: String
  public let content: UNMutableNotificationContent

  public init(
    identifier: String, content: UNMutableNotificationContent, trigger: UNNotificationTrigger?
  ) {
    (self.identifier, self.content) = (identifier, content)
  }
}

open class UNUserNotificationCenter: NSObject {
  nonisolated(unsafe) private static let shared = UNUserNotificationCenter()
  /// The body of each, by its identifier.
  public private(set) var standInDelivered: [String: String] = [:]

  open class func current() -> UNUserNotificationCenter { shared }

  open func requestAuthorization(options: UNAuthorizationOptions = []) async throws -> Bool { true }

  open func getNotificationSettings(
    completionHandler: @escaping @Sendable (UNNotificationSettings) -> Void
  ) {
    completionHandler(UNNotificationSettings())
  }

  open func add(_ request: UNNotificationRequest) async throws {
    standInDelivered[request.identifier] = request.content.body
  }

  open func removeDeliveredNotifications(withIdentifiers identifiers: [String]) {
    for identifier in identifiers { standInDelivered[identifier] = nil }
  }
}
