import MeanderKit
import UIKit
import UserNotifications

/// Hands the device's token and each push to the client.
final class Pushes: NSObject, UIApplicationDelegate {
  static func register() async {
    // Someone who says no is told by a text or a mail instead.
    _ = try? await UNUserNotificationCenter.current().requestAuthorization(options: [
      .alert, .sound,
    ])
    UIApplication.shared.registerForRemoteNotifications()
  }

  func application(
    _ application: UIApplication, didRegisterForRemoteNotificationsWithDeviceToken token: Data
  ) {
    Task { try await Client.shared().registerPush(deviceToken: token) }
  }

  func application(
    _ application: UIApplication, didReceiveRemoteNotification userInfo: [AnyHashable: Any],
    fetchCompletionHandler done: @escaping (UIBackgroundFetchResult) -> Void
  ) {
    let payload = [String: String](userInfo: userInfo)
    Task {
      done(await (try? Client.shared())?.handlePush(payload: payload) == nil ? .noData : .newData)
    }
  }
}
