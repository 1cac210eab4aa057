import Foundation
import MeanderKit
import XCTest

final class AccountTests: XCTestCase {
  func testAPersonExportsAndLeavesAndErases() async throws {
    let server = try Server()
    let kari = try await TestPhone(server).signedIn("mentor")
    try await kari.updateProfile(edit: ProfileEdit(metadata: #"{"sign_language":true}"#))
    try await kari.sync()
    let export = try await kari.exportAccount()
    XCTAssertTrue(export.contains("sign_language"))
    let unlinked = try await kari.unlinkIdentity(method: .vipps)
    XCTAssertEqual(unlinked.identities, [])
    let withdrawn = try await kari.withdrawNationalId()
    XCTAssertNil(withdrawn.nationalIdConsentedAt)

    try await kari.leaveOrganization(id: XCTUnwrap(kari.state.identity?.organization?.id))
    XCTAssertEqual(kari.state, .needsSignIn(reason: .deactivated))
    let closed = try await kari.exportClosedAccount(
      proof: .password(email: "mentor@example.org", password: server.password))
    XCTAssertTrue(closed.contains("sign_language"))
    try await kari.eraseAccount(email: "mentor@example.org", password: server.password)
    XCTAssertEqual(kari.state, .signedOut)
  }

  func testAFreshProofTakesOnlyThePersonsOwnCredential() async throws {
    let server = try Server()
    let kari = try await TestPhone(server).signedIn("mentor")
    let error = await failure {
      try await kari.prove(
        proof: .password(email: "coordinator@example.org", password: server.password))
    }
    XCTAssertEqual(error?.code(), "invalid_credentials")
    try await kari.prove(proof: .password(email: "mentor@example.org", password: server.password))
  }

  func testAResetRevokesThePhoneThatIsLost() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let lost = try await TestPhone(server).signedIn("mentor")
    let new = try await TestPhone(server).open()
    try await new.requestPasswordReset(email: "mentor@example.org")
    let link = try await server.mailedLink()
    let devices = try await new.devicesForReset(link: link)
    try await new.resetPasswordAfterLoss(
      link: link, newPassword: "blåbærsyltetøy på vafler", lostDevices: devices.map(\.id))

    let error = await failure { try await lost.sync() }
    XCTAssertEqual(error?.code(), "session_ended")
    try await new.signIn(email: "mentor@example.org", password: "blåbærsyltetøy på vafler")
    let left = try await new.devices()
    XCTAssertEqual(left.count, 1)
  }
}
