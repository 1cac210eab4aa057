#if canImport(UIKit)
  import CryptoKit
  import Foundation

  /// Keys in the Secure Enclave. A handle is a byte for the purpose, and the key as only it can read.
  final class EnclaveKeys: DeviceKeys {
    private typealias Signing = SecureEnclave.P256.Signing.PrivateKey
    private typealias Agreement = SecureEnclave.P256.KeyAgreement.PrivateKey

    static var ifPresent: any DeviceKeys {
      #if targetEnvironment(simulator)
        softwareKeys()
      #else
        SecureEnclave.isAvailable ? EnclaveKeys() : softwareKeys()
      #endif
    }

    // CryptoKit's default access is after first unlock, and on this device only.
    func create(purpose: KeyPurpose) throws -> Data {
      try translated {
        purpose == .signing
          ? Data([0]) + (try Signing().dataRepresentation)
          : Data([1]) + (try Agreement().dataRepresentation)
      }
    }

    func publicKey(handle: Data) throws -> Data {
      try translated {
        if handle.first == 0 {
          return try Signing(dataRepresentation: Data(handle.dropFirst())).publicKey
            .x963Representation
        }
        return try Agreement(dataRepresentation: Data(handle.dropFirst())).publicKey
          .x963Representation
      }
    }

    func sign(handle: Data, data: Data) throws -> Data {
      try translated {
        try Signing(dataRepresentation: Data(handle.dropFirst())).signature(for: data)
          .rawRepresentation
      }
    }

    func agree(handle: Data, peer: Data) throws -> Data {
      try translated {
        let key = try Agreement(dataRepresentation: Data(handle.dropFirst()))
        return try key.sharedSecretFromKeyAgreement(with: .init(x963Representation: peer))
          .withUnsafeBytes { Data($0) }
      }
    }

    // The Enclave stores nothing, so a key is gone with its handle.
    func delete(handle: Data) {}

    private func translated(_ work: () throws -> Data) throws -> Data {
      do { return try work() } catch {
        throw AppleStatus.ofEnclave(
          domain: (error as NSError).domain, code: (error as NSError).code)
      }
    }
  }
#endif
