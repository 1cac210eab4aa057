import Foundation
import MeanderKit
import XCTest

final class AssignmentTests: XCTestCase {
  func testATitledAssignmentOpensOnAnApprovedPhoneAndIsRecalled() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let old = try await TestPhone(server).signedIn("mentor")
    let torstein = try await TestPhone(server).signedIn("coordinator")
    let identity = try XCTUnwrap(old.state.identity)
    XCTAssertNil(identity.organization?.settings.assignmentRetentionDays)
    let id = try await torstein.sendTitledAssignment(
      recipientId: identity.user.id, title: "Besøk", content: Data("Storgata 1".utf8))
    try await torstein.sync()

    let new = try await TestPhone(server).signedIn("mentor")
    try await old.sync()
    let code = try await new.deviceCode()
    let waiting = try await old.devicesToApprove()
    XCTAssertEqual(waiting, [code])
    try await old.approveDevice(code: code)
    try await old.sync()
    try await new.sync()
    let listed = try await new.assignments()
    XCTAssertEqual(listed.map(\.title), ["Besøk"])
    XCTAssertFalse("\(listed)".contains("Besøk"))
    let opened = try await new.openAssignment(id: id)
    XCTAssertEqual(opened.content, Data("Storgata 1".utf8))

    let sent = try await torstein.assignmentsSentTo(userId: identity.user.id)
    try await torstein.recallAssignment(id: sent[0].id)
    try await torstein.sync()
    try await new.sync()
    let error = await failure { try await new.openAssignment(id: id) }
    XCTAssertEqual(error, .AssignmentEnded)
  }
}
