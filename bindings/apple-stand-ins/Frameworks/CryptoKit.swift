import Foundation

public struct SymmetricKeySize: Sendable {
  public static let bits256 = Self()
}

public struct SymmetricKey: Sendable {
  let bytes: Data

  public init(size: SymmetricKeySize) { bytes = Data((0..<32).map { _ in .random(in: 1...255) }) }
  public init<D: ContiguousBytes>(data: D) { bytes = data.withUnsafeBytes { Data($0) } }

  public func withUnsafeBytes<R>(_ body: (UnsafeRawBufferPointer) throws -> R) rethrows -> R {
    try bytes.withUnsafeBytes(body)
  }
}

/// It masks, so that a test can tell the right key from a wrong one. It is no cipher.
public enum AES {
  public enum GCM {
    public struct SealedBox: Sendable {
      public let combined: Data?

      public init<D: DataProtocol>(combined: D) throws { self.combined = Data(combined) }
    }

    public static func seal<Plaintext: DataProtocol>(_ message: Plaintext, using key: SymmetricKey)
      throws -> SealedBox
    {
      try SealedBox(combined: zip(message, key.bytes).map { $0 ^ $1 })
    }

    public static func open(_ sealedBox: SealedBox, using key: SymmetricKey) throws -> Data {
      Data(zip(sealedBox.combined ?? Data(), key.bytes).map { $0 ^ $1 })
    }
  }
}

public struct SharedSecret: Sendable {
  public func withUnsafeBytes<R>(_ body: (UnsafeRawBufferPointer) throws -> R) rethrows -> R {
    try Data().withUnsafeBytes(body)
  }
}

public struct StandInPublicKey: Sendable {
  public let x963Representation: Data

  public init<Bytes: ContiguousBytes>(x963Representation: Bytes) throws {
    throw CocoaError(.featureUnsupported)
  }
}

/// There is none here, as on a simulator, so its keys are only declared.
public enum SecureEnclave {
  public static let isAvailable = false

  public enum P256 {
    public enum Signing {
      public struct Signature: Sendable {
        public let rawRepresentation: Data
      }

      public struct PrivateKey: Sendable {
        public let dataRepresentation: Data
        public let publicKey: StandInPublicKey

        public init() throws { throw CocoaError(.featureUnsupported) }
        public init(dataRepresentation: Data) throws { try self.init() }

        public func signature<D: DataProtocol>(for data: D) throws -> Signature {
          throw CocoaError(.featureUnsupported)
        }
      }
    }

    public enum KeyAgreement {
      public struct PrivateKey: Sendable {
        public let dataRepresentation: Data
        public let publicKey: StandInPublicKey

        public init() throws { throw CocoaError(.featureUnsupported) }
        public init(dataRepresentation: Data) throws { try self.init() }

        public func sharedSecretFromKeyAgreement(with publicKeyShare: StandInPublicKey) throws
          -> SharedSecret
        {
          throw CocoaError(.featureUnsupported)
        }
      }
    }
  }
}
