#if canImport(UIKit)
  import CryptoKit
  import Foundation
  import LocalAuthentication
  import Security

  /// An AES key in a Keychain item that only the present fingers and faces can read.
  ///
  /// One that allows the passcode is read by whatever unlocks the phone.
  final class BiometricItem: BiometricKey {
    func wrap(name: String, secret: Data) async throws -> Data {
      // Asked now, so that Face ID's permission is settled before the lock depends on it.
      _ = try await prompt(for: name, hasKey: false)
      let key = SymmetricKey(size: .bits256)
      guard
        let access = SecAccessControlCreateWithFlags(
          nil, kSecAttrAccessibleWhenPasscodeSetThisDeviceOnly,
          allowsPasscode(name: name) ? .userPresence : .biometryCurrentSet, nil),
        let wrapped = try AES.GCM.seal(secret, using: key).combined
      else { throw PlatformError.NotSetUp }
      let item = Keychain.query(
        name, [kSecValueData: key.withUnsafeBytes { Data($0) }, kSecAttrAccessControl: access])
      try AppleStatus.require(SecItemAdd(item, nil))
      return wrapped
    }

    func unwrap(name: String, wrapped: Data) async throws -> Data {
      let context = try await prompt(for: name, hasKey: true)
      var found: CFTypeRef?
      let status = SecItemCopyMatching(
        Keychain.query(name, [kSecReturnData: true, kSecUseAuthenticationContext: context]), &found)
      guard let key = found as? Data else { throw AppleStatus.ofGuardedItem(status) }
      return try AES.GCM.open(AES.GCM.SealedBox(combined: wrapped), using: SymmetricKey(data: key))
    }

    func delete(name: String) throws {
      try Keychain().delete(name: name)
    }

    /// The prompt's success opens nothing by itself. The Keychain asks the context for its proof.
    private func prompt(for name: String, hasKey: Bool) async throws -> LAContext {
      let context = LAContext()
      let takesPasscode = allowsPasscode(name: name)
      if !takesPasscode { context.localizedFallbackTitle = "" }
      let reason = promptWords(language: Locale.preferredLanguages.first ?? "nb").title
      do {
        try await context.evaluatePolicy(
          takesPasscode ? .deviceOwnerAuthentication : .deviceOwnerAuthenticationWithBiometrics,
          localizedReason: reason)
        return context
      } catch {
        throw AppleStatus.ofPrompt((error as NSError).code, hasKey: hasKey)
      }
    }
  }
#endif
