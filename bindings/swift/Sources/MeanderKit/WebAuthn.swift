import Foundation

/// WebAuthn's JSON, which the server speaks, to and from the bytes that Apple's API takes and gives.
enum WebAuthn {
  struct Options: Decodable {
    struct Entity: Decodable {
      let id: String
      let name: String?
    }

    let challenge: String
    let rp: Entity?
    let rpId: String?
    let user: Entity?
    let excludeCredentials: [Entity]?

    var relyingParty: String { rpId ?? rp?.id ?? "" }

    init(_ challenge: PasskeyChallenge) throws {
      self = try JSONDecoder().decode(Self.self, from: Data(challenge.optionsJson.utf8))
    }
  }

  /// A credential, whose `response` has these members.
  static func credential(id: Data, response: [String: Data]) throws -> String {
    let json: [String: Any] = [
      "id": encode(id), "rawId": encode(id), "type": "public-key",
      "response": response.mapValues(encode),
    ]
    return String(
      decoding: try JSONSerialization.data(withJSONObject: json, options: .sortedKeys),
      as: UTF8.self)
  }

  static func encode(_ bytes: Data) -> String {
    bytes.base64EncodedString().replacingOccurrences(of: "+", with: "-").replacingOccurrences(
      of: "/", with: "_"
    )
    .replacingOccurrences(of: "=", with: "")
  }

  static func decode(_ text: String) -> Data {
    let standard = text.replacingOccurrences(of: "-", with: "+").replacingOccurrences(
      of: "_", with: "/")
    return Data(base64Encoded: standard + String(repeating: "=", count: (4 - text.count % 4) % 4))
      ?? Data()
  }
}
