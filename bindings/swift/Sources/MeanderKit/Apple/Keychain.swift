#if os(iOS)
  import Foundation
  import Security

  /// Secrets that never leave this phone, and that a background sync can read after its first unlock.
  final class Keychain: SecretStore {
    static func query(_ name: String, _ more: [CFString: Any] = [:]) -> CFDictionary {
      let item: [CFString: Any] = [
        kSecClass: kSecClassGenericPassword, kSecAttrService: "no.meander", kSecAttrAccount: name,
      ]
      return item.merging(more) { $1 } as CFDictionary
    }

    func get(name: String) throws -> Data? {
      var found: CFTypeRef?
      let status = SecItemCopyMatching(Self.query(name, [kSecReturnData: true]), &found)
      return try AppleStatus.isPresent(status) ? found as? Data : nil
    }

    // Updated in place, as deleting and adding would leave a moment with no secret.
    func set(name: String, value: Data) throws {
      let content: [CFString: Any] = [
        kSecValueData: value, kSecAttrAccessible: kSecAttrAccessibleAfterFirstUnlockThisDeviceOnly,
      ]
      if try !AppleStatus.isPresent(SecItemUpdate(Self.query(name), content as CFDictionary)) {
        try AppleStatus.require(SecItemAdd(Self.query(name, content), nil))
      }
    }

    func delete(name: String) throws {
      _ = try AppleStatus.isPresent(SecItemDelete(Self.query(name)))
    }
  }
#endif
