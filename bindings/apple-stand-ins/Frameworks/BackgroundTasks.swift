import Foundation

open class BGTask: NSObject {
  open var expirationHandler: (() -> Void)?
  public private(set) var standInSuccess: Bool?

  open func setTaskCompleted(success: Bool) { standInSuccess = success }
}

open class BGProcessingTaskRequest: NSObject {
  public let identifier: String
  open var requiresNetworkConnectivity = false

  public init(identifier: String) { self.identifier = identifier }
}

open class BGTaskScheduler: NSObject {
  nonisolated(unsafe) public static let shared = BGTaskScheduler()
  public private(set) var standInRequest: BGProcessingTaskRequest?
  public private(set) var standInHandler: ((BGTask) -> Void)?

  @discardableResult
  open func register(
    forTaskWithIdentifier identifier: String, using queue: DispatchQueue?,
    launchHandler: @escaping (BGTask) -> Void
  ) -> Bool {
    standInHandler = launchHandler
    return true
  }

  open func submit(_ taskRequest: BGProcessingTaskRequest) throws { standInRequest = taskRequest }
  open func cancel(taskRequestWithIdentifier identifier: String) { standInRequest = nil }
}
