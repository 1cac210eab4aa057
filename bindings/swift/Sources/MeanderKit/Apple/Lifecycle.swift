#if canImport(UIKit)
  import Combine
  import Network
  import UIKit
  import UserNotifications

  /// Tells the client when the app comes and goes, and when the network changes.
  @available(iOSApplicationExtension, unavailable)
  @MainActor
  final class Lifecycle {
    private weak var meander: Meander?
    private let network = NWPathMonitor()
    private var subscriptions: [AnyCancellable] = []
    private var extraTime = UIBackgroundTaskIdentifier.invalid
    /// What winds the client down, from when the app leaves the screen until it is back.
    private var leaving: Task<Void, Never>?

    init(_ meander: Meander) {
      self.meander = meander
      on(UIApplication.willEnterForegroundNotification) { $0.enter() }
      on(UIApplication.didEnterBackgroundNotification) { $0.leave() }
      // This also comes when the person has answered the system's question about notifications.
      on(UIApplication.didBecomeActiveNotification) { $0.reportAlerts() }
      reportAlerts()
      network.pathUpdateHandler = { [weak meander] path in
        if path.status == .satisfied { meander?.networkChanged() }
      }
      network.start(queue: .global(qos: .utility))
      meander.setForeground(isForeground: UIApplication.shared.applicationState != .background)
    }

    deinit { network.cancel() }

    private func on(_ name: Notification.Name, _ act: @escaping @MainActor (Lifecycle) -> Void) {
      let subscription = NotificationCenter.default.publisher(for: name).sink { [weak self] _ in
        if let self { act(self) }
      }
      subscriptions.append(subscription)
    }

    /// Provisional leave does not count, as such a notification arrives with no sound or banner.
    private func reportAlerts() {
      UNUserNotificationCenter.current().getNotificationSettings {
        @Sendable [weak meander] settings in
        let (meander, areAllowed) = (meander, settings.authorizationStatus == .authorized)
        Task { try? await meander?.setAlertsAllowed(areAllowed: areAllowed) }
      }
    }

    private func enter() {
      leaving?.cancel()
      leaving = nil
      endExtraTime()
      meander?.setForeground(isForeground: true)
      UnlockNotice.remove()
    }

    /// Uses the seconds that iOS grants to send what is queued, and then lets go of the files.
    private func leave() {
      guard let meander else { return }
      meander.setForeground(isForeground: false)
      endExtraTime()
      extraTime = UIApplication.shared.beginBackgroundTask { [weak self] in self?.endExtraTime() }
      leaving = Task {
        if meander.syncStatus.pending > 0 { try? await meander.syncWithin(timeout: 20) }
        if Task.isCancelled { return }
        BackgroundSync.scheduleIfNeeded(for: meander)
        try? await meander.suspend()
        // A return that overtook the suspension would leave the sync stopped on screen.
        if leaving == nil { meander.setForeground(isForeground: true) }
        if !Task.isCancelled { endExtraTime() }
      }
    }

    private func endExtraTime() {
      if extraTime != .invalid { UIApplication.shared.endBackgroundTask(extraTime) }
      extraTime = .invalid
    }
  }
#endif
