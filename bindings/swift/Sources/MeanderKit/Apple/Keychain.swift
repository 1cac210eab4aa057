#if canImport(UIKit)
  import Foundation
  import Security

  /// Secrets that never leave this phone, and that a background sync can read after its first unlock.
  final class Keychain: SecretStore {
    private static let service = "no.meander"
    private let appGroup: String?

    init(appGroup: String? = nil) { self.appGroup = appGroup }

    static func query(_ name: String, _ more: [CFString: Any] = [:]) -> CFDictionary {
      let item: [CFString: Any] = [
        kSecClass: kSecClassGenericPassword, kSecAttrService: service, kSecAttrAccount: name,
      ]
      return item.merging(more) { $1 } as CFDictionary
    }

    /// Lets an app group's extensions read the secrets too. The biometric keys stay the app's own.
    static func share(with appGroup: String) throws {
      let secrets: [CFString: Any] = [
        kSecClass: kSecClassGenericPassword, kSecAttrService: service,
        kSecAttrAccessible: kSecAttrAccessibleAfterFirstUnlockThisDeviceOnly,
      ]
      let moved: [CFString: Any] = [kSecAttrAccessGroup: appGroup]
      _ = try AppleStatus.isPresent(SecItemUpdate(secrets as CFDictionary, moved as CFDictionary))
    }

    func get(name: String) throws -> Data? {
      var found: CFTypeRef?
      let status = SecItemCopyMatching(Self.query(name, [kSecReturnData: true]), &found)
      return try AppleStatus.isPresent(status) ? found as? Data : nil
    }

    // Updated in place, as deleting and adding would leave a moment with no secret.
    func set(name: String, value: Data) throws {
      var content: [CFString: Any] = [
        kSecValueData: value, kSecAttrAccessible: kSecAttrAccessibleAfterFirstUnlockThisDeviceOnly,
      ]
      if let appGroup { content[kSecAttrAccessGroup] = appGroup }
      if try !AppleStatus.isPresent(SecItemUpdate(Self.query(name), content as CFDictionary)) {
        try AppleStatus.require(SecItemAdd(Self.query(name, content), nil))
      }
    }

    func delete(name: String) throws {
      _ = try AppleStatus.isPresent(SecItemDelete(Self.query(name)))
    }
  }
#endif
