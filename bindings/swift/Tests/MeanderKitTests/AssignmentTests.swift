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

  func testAnAssignmentIsAnsweredAndTakenOver() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let meander = try await TestPhone(server).signedIn("mentor")
    let torstein = try await TestPhone(server).signedIn("coordinator")
    let ingrid = try await TestPhone(server).signedIn("admin")
    let kari = try XCTUnwrap(meander.state.identity).user
    let id = try await torstein.sendAssignment(recipientId: kari.id, content: Data([1]))
    for phone in [torstein, ingrid] { try await phone.sync() }
    let cost = try await torstein.signOutCost()
    XCTAssertEqual(cost.assignments, [id])
    try await ingrid.takeOverAssignment(id: ingrid.teamAssignments()[0].id)
    for phone in [ingrid, meander] { try await phone.sync() }
    let unread = try await meander.unreadCounts()
    XCTAssertEqual(Array(unread.values), [1])

    let needs = try await meander.needs()
    let keys = try await meander.keysOf(userId: needs[0].userId)
    let words = spokenCode(code: keys.fingerprint)  // To compare over the telephone.
    try await meander.handOverAssignment(id: id, to: needs[0].userId, fingerprint: keys.fingerprint)
    XCTAssertEqual(words.split(separator: " ").count, 20)
    XCTAssertTrue(needs[0].sentence(language: "nb").hasPrefix("Ingrid Johansen ber om"))
    try await meander.answerAssignment(id: id, answer: .accepted)
    for phone in [meander, ingrid] { try await phone.sync() }
    let opened = try await ingrid.openAssignment(id: id)
    XCTAssertEqual(opened.content, Data([1]))
    let shown = try await ingrid.assignments()[0]
    XCTAssertEqual(shown.otherParty, "Kari Nordmann")
    XCTAssertEqual(shown.answer, .accepted)

    try await ingrid.turnDownTakeOver(id: id, userId: needs[0].userId)
    try await ingrid.sync()
    let left = try await ingrid.assignments()
    XCTAssertEqual(left, [])
  }

  func testTheAgreementIsShownAndSigned() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    try await server.edit(#"{"nda_text": "Jeg lover."}"#)
    let kari = try await TestPhone(server).signedIn("mentor")
    let nda = try await kari.nda()
    XCTAssertEqual(nda?.text, "Jeg lover.")
    let before = try await kari.needs()
    try await kari.signNda(version: XCTUnwrap(nda).version)
    let after = try await kari.needs()
    XCTAssertEqual([before.map(\.kind), after.map(\.kind)], [[.signAgreement], []])
  }
}
