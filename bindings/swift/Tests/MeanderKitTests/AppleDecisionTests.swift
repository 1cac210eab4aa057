import Foundation
import XCTest

@testable import MeanderKit

final class AppleDecisionTests: XCTestCase {
  func testOnlyNotFoundIsAbsent() throws {
    XCTAssertEqual(try [0, -25300].map(AppleStatus.isPresent), [true, false])
    // Interaction not allowed, not available, and a missing entitlement.
    for status: Int32 in [-25308, -25291, -34018] {
      XCTAssertThrowsError(try AppleStatus.isPresent(status))
      XCTAssertEqual(
        AppleStatus.ofGuardedItem(status), .Unavailable(detail: "Keychain status \(status)"))
    }
  }

  func testEveryWayToDismissThePromptIsCancelled() {
    XCTAssertEqual(
      Set([-1, -2, -3, -4, -9].map { AppleStatus.ofPrompt($0, hasKey: true) }), [.Cancelled])
    XCTAssertEqual(AppleStatus.ofGuardedItem(-128), .Cancelled)
    XCTAssertEqual(AppleStatus.ofPrompt(-8, hasKey: true), .LockedOut)
  }

  func testAKeyIsInvalidatedOnlyWhenItIsGoneForGood() {
    XCTAssertEqual(Set([-25300, -25293].map(AppleStatus.ofGuardedItem)), [.Invalidated])
    XCTAssertEqual(
      [true, false].map { AppleStatus.ofPrompt(-7, hasKey: $0) }, [.Invalidated, .NotSetUp])
    XCTAssertEqual(AppleStatus.ofEnclave(domain: "CryptoTokenKit", code: -3), .Invalidated)
    XCTAssertNotEqual(
      AppleStatus.ofEnclave(domain: NSOSStatusErrorDomain, code: -25308), .Invalidated)
  }

  func testPasskeyBytesCrossAsWebAuthnsJSON() throws {
    let json =
      #"{"challenge":"-_8","rp":{"id":"id.example.org","name":"Meander"},"user":{"id":"AQ","name":"kari"}}"#
    let options = try WebAuthn.Options(PasskeyChallenge(id: UUID(), optionsJson: json))
    XCTAssertEqual(options.relyingParty, "id.example.org")
    XCTAssertEqual(
      try WebAuthn.credential(
        id: Data([1]), response: ["signature": WebAuthn.decode(options.challenge)]),
      #"{"id":"AQ","rawId":"AQ","response":{"signature":"-_8"},"type":"public-key"}"#)
  }
}
