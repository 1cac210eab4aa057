#if canImport(UIKit)
  import BackgroundTasks
  import UIKit

  @available(iOSApplicationExtension, unavailable)
  extension Meander {
    /// Has iOS send what is unsent when there is a network, though the app is closed. If some of it must
    /// wait for an unlock, a notification asks for one.
    ///
    /// Call it once, before launch ends. `client` gives the app's one client, and opens it if need be.
    @MainActor
    public static func sendInBackground(_ client: @escaping @MainActor () async throws -> Meander) {
      BackgroundSync.register(client)
    }
  }

  @available(iOSApplicationExtension, unavailable)
  @MainActor
  enum BackgroundSync {
    static let identifier = "no.meander.sync"
    /// iOS ends an app that asks for a task which it has not registered.
    private static var isRegistered = false

    static func register(_ client: @escaping @MainActor () async throws -> Meander) {
      if isRegistered { return }
      isRegistered = BGTaskScheduler.shared.register(
        forTaskWithIdentifier: identifier, using: .main
      ) { task in
        nonisolated(unsafe) let task = task
        MainActor.assumeIsolated { run(task, client) }
      }
    }

    static func scheduleIfNeeded(for meander: Meander) {
      if meander.syncStatus.pending > 0 { schedule() }
    }

    private static func schedule() {
      guard isRegistered else { return }
      let request = BGProcessingTaskRequest(identifier: identifier)
      request.requiresNetworkConnectivity = true
      try? BGTaskScheduler.shared.submit(request)
    }

    private static func run(
      _ task: BGTask, _ client: @escaping @MainActor () async throws -> Meander
    ) {
      // Asked for first, as iOS may end this run at any moment.
      schedule()
      Task {
        guard let meander = try? await client() else {
          return task.setTaskCompleted(success: false)
        }
        task.expirationHandler = { @Sendable in Task { try? await meander.suspend() } }
        let hasSynced = (try? await meander.syncWithin(timeout: 25)) != nil
        let needsUnlock = hasSynced ? await UnlockNotice.show(for: meander) : false
        let isDone = meander.syncStatus.pending == 0 || needsUnlock
        if isDone { BGTaskScheduler.shared.cancel(taskRequestWithIdentifier: identifier) }
        if UIApplication.shared.applicationState == .background { try? await meander.suspend() }
        task.setTaskCompleted(success: isDone)
      }
    }
  }
#endif
