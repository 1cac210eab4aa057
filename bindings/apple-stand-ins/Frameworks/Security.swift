@_exported import Foundation

public typealias CFString = String
public typealias CFDictionary = NSDictionary
public typealias CFTypeRef = Any
public typealias OSStatus = Int32

public let kSecClass: CFString = "class"
public let kSecClassGenericPassword: CFString = "genp"
public let kSecAttrService: CFString = "svce"
public let kSecAttrAccount: CFString = "acct"
public let kSecAttrAccessGroup: CFString = "agrp"
public let kSecAttrAccessible: CFString = "pdmn"
public let kSecAttrAccessControl: CFString = "accc"
public let kSecAttrAccessibleAfterFirstUnlockThisDeviceOnly: CFString = "cku"
public let kSecAttrAccessibleWhenPasscodeSetThisDeviceOnly: CFString = "akpu"
public let kSecValueData: CFString = "v_Data"
public let kSecReturnData: CFString = "r_Data"
public let kSecUseAuthenticationContext: CFString = "u_AuthCtx"

public struct SecAccessControlCreateFlags: OptionSet, Sendable {
  public static let userPresence = Self(rawValue: 1)
  public static let biometryCurrentSet = Self(rawValue: 8)
  public let rawValue: UInt

  public init(rawValue: UInt) { self.rawValue = rawValue }
}

public final class SecAccessControl: NSObject {
  public var flags: SecAccessControlCreateFlags = []
}

/// The Keychain's contents, for a test to see and to spoil.
public enum StandInKeychain {
  nonisolated(unsafe) public static var items: [[String: Any]] = []
  nonisolated(unsafe) public static var failure: OSStatus?
  nonisolated(unsafe) public static var wasUsedOnMainThread = false
  private static let lock = NSLock()

  static func with(_ query: CFDictionary, _ work: ([Int]) -> Void) -> OSStatus {
    lock.withLock {
      wasUsedOnMainThread = wasUsedOnMainThread || Thread.isMainThread
      if let failure { return failure }
      let matches = items.indices.filter { index in
        [kSecAttrService, kSecAttrAccount, kSecAttrAccessible].allSatisfy { key in
          query[key] == nil || query[key] as? String == items[index][key] as? String
        }
      }
      work(matches)
      return matches.isEmpty ? -25300 : 0
    }
  }
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func SecAccessControlCreateWithFlags(
  _ allocator: AnyObject?, _ protection: CFTypeRef, _ flags: SecAccessControlCreateFlags,
  _ error: UnsafeMutablePointer<Unmanaged<NSError>?>?
) -> SecAccessControl? {
  let access = SecAccessControl()
  access.flags = flags
  return access
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func SecItemAdd(_ attributes: CFDictionary, _ result: UnsafeMutablePointer<CFTypeRef?>?)
  -> OSStatus
{
  let status = StandInKeychain.with(attributes) {
    if $0.isEmpty { StandInKeychain.items.append(attributes as? [String: Any] ?? [:]) }
  }
  return [0: -25299, -25300: 0][status] ?? status
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func SecItemCopyMatching(_ query: CFDictionary, _ result: UnsafeMutablePointer<CFTypeRef?>?)
  -> OSStatus
{
  StandInKeychain.with(query) {
    result?.pointee = $0.first.flatMap { StandInKeychain.items[$0][kSecValueData] }
  }
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func SecItemUpdate(_ query: CFDictionary, _ attributesToUpdate: CFDictionary) -> OSStatus {
  StandInKeychain.with(query) {
    for index in $0 {
      StandInKeychain.items[index].merge(attributesToUpdate as? [String: Any] ?? [:]) { $1 }
    }
  }
}

// swift-format-ignore: AlwaysUseLowerCamelCase
public func SecItemDelete(_ query: CFDictionary) -> OSStatus {
  StandInKeychain.with(query) {
    for index in $0.reversed() { StandInKeychain.items.remove(at: index) }
  }
}
