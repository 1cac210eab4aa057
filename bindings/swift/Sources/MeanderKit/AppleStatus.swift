/// What Apple's status codes mean to the library. They are plain numbers here, so Linux can test them.
enum AppleStatus {
  private static let success: Int32 = 0
  private static let itemNotFound: Int32 = -25300
  private static let userCancelled: Int32 = -128
  private static let authenticationFailed: Int32 = -25293

  /// Whether the Keychain has the item. Only "not found" is absence, so a locked phone never is.
  static func isPresent(_ status: Int32) throws -> Bool {
    if status == itemNotFound { return false }
    try require(status)
    return true
  }

  static func require(_ status: Int32) throws {
    if status != success { throw PlatformError.Unavailable(detail: "Keychain status \(status)") }
  }

  /// The failure to read an item that is bound to the present fingers and faces.
  static func ofGuardedItem(_ status: Int32) -> PlatformError {
    switch status {
    // The prompt has passed by then, so a refusal means that they have changed.
    case itemNotFound, authenticationFailed: .Invalidated
    case userCancelled: .Cancelled
    default: .Unavailable(detail: "Keychain status \(status)")
    }
  }

  /// The failure of a prompt, by its `LAError` code. With `hasKey`, a key had been made before.
  static func ofPrompt(_ code: Int, hasKey: Bool) -> PlatformError {
    switch code {
    // It failed, or the person, the fallback button, the system or the app dismissed it.
    case -1, -2, -3, -4, -9: .Cancelled
    case -8: .LockedOut
    // Removing the passcode or the last finger destroys the key.
    case -5, -7: hasKey ? .Invalidated : .NotSetUp
    case -6: .NotSetUp
    default: .Unavailable(detail: "LocalAuthentication code \(code)")
    }
  }

  /// Why the web sheet closed with no redirect. Only code 1 is the person's own doing.
  static func ofWebSheet(_ code: Int?) -> MeanderError {
    code == 1
      ? .SignInCancelled
      : .InvalidArgument(detail: "the web sheet needs a window that is on screen", problem: nil)
  }

  /// The failure of a Secure Enclave key. Only "corrupted data" means that the key is gone for good.
  static func ofEnclave(domain: String, code: Int) -> PlatformError {
    domain == "CryptoTokenKit" && code == -3
      ? .Invalidated : .Unavailable(detail: "\(domain) code \(code)")
  }
}
