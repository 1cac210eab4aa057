#if canImport(UIKit)
  import Foundation
  import UserNotifications

  /// The notification that asks for an unlock, when work waits for one and there is coverage.
  enum UnlockNotice {
    static let identifier = "no.meander.unlock"

    /// Returns whether anything waits for an unlock.
    static func show(for meander: Meander) async -> Bool {
      let language = SystemLocality().language()
      guard let text = meander.unlockNotice(language: language) else { return false }
      let center = UNUserNotificationCenter.current()
      // This shows no prompt. Where the app has never asked, the notice then arrives quietly.
      _ = try? await center.requestAuthorization(options: [.alert, .provisional])
      let content = UNMutableNotificationContent()
      content.body = text
      try? await center.add(
        UNNotificationRequest(identifier: identifier, content: content, trigger: nil))
      return true
    }

    static func remove() {
      UNUserNotificationCenter.current().removeDeliveredNotifications(withIdentifiers: [identifier])
    }
  }
#endif
