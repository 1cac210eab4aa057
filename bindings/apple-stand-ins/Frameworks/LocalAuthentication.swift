import Foundation

public enum LAPolicy: Sendable {
  case deviceOwnerAuthenticationWithBiometrics, deviceOwnerAuthentication
}

open class LAContext: NSObject {
  nonisolated(unsafe) public static var standInFailure: Int?
  nonisolated(unsafe) public static var lastPolicy: LAPolicy?
  open var localizedFallbackTitle: String?

  @discardableResult
  open func evaluatePolicy(_ policy: LAPolicy, localizedReason: String) async throws -> Bool {
    Self.lastPolicy = policy
    if let code = Self.standInFailure {
      throw NSError(domain: "com.apple.LocalAuthentication", code: code)
    }
    return true
  }
}
