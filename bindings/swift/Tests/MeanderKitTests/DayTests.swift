import Foundation
import MeanderKit
import XCTest

final class DayTests: XCTestCase {
  func testAPushReachesALockedPhoneWhichReadsTheAssignmentOffline() async throws {
    let server = try Server()
    let kari = try await TestPhone(server).signedIn("mentor")
    let recipient = try XCTUnwrap(kari.state.identity).user.id
    try await kari.registerPush(deviceToken: Data(repeating: 10, count: 32))
    try await kari.enableBiometricsOrPasscode()
    try await kari.lock()
    let torstein = try await TestPhone(server).signedIn("coordinator")
    let id = try await torstein.sendAssignment(
      recipientId: recipient, content: Data("Storgata 1".utf8))
    try await torstein.sync()

    let userInfo: [AnyHashable: Any] = [
      "meander_kind": "assignment.sent", "meander_subject": "\(id)", "aps": [1],
    ]
    let notice = await kari.handlePush(payload: .init(userInfo: userInfo))
    XCTAssertEqual(notice?.subjectId, id)
    XCTAssertEqual(notice?.sentence(language: "en"), "You have a new assignment.")
    server.stop()
    try await kari.unlock()
    let opened = try await kari.openAssignment(id: id)
    XCTAssertEqual(opened.content, Data("Storgata 1".utf8))
  }

  func testARequestLeavesByItselfAndItsAnswerOrItsRefusalWaits() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let kari = try await TestPhone(server).signedIn("mentor")
    let refused = try await kari.queueRequest(
      request: AppRequest(method: "GET", url: server.url.appending(path: "nothing")))
    let id = try await kari.queueRequest(
      request: AppRequest(method: "GET", url: server.url.appending(path: "v1/me")))

    let answers = try await kari.observeAnswers().first { (try? $0.get().isEmpty) == false }?.get()
    XCTAssertEqual(answers?.map(\.status), [200])
    let outbox = try await kari.outbox()
    XCTAssertEqual(outbox.map(\.answer?.status), [404])
    try await kari.retryRequest(id: refused)
    try await kari.dismissAnswer(requestId: id)
    let left = try await kari.answers()
    XCTAssertEqual(left, [])
  }

  func testACoordinatorInvitesAndTheInviteeIsShownByWhom() async throws {
    let server = try Server()
    let admin = try await TestPhone(server, surface: .admin).signedIn("admin")
    let organization = try XCTUnwrap(admin.state.identity?.organization).id.uuidString
    var change = AppRequest(
      method: "PATCH", url: server.url.appending(path: "v1/organizations/\(organization)"))
    change.headers = ["Content-Type": "application/json"]
    change.body = Data(#"{"settings":{"coordinators_may_invite":true}}"#.utf8)
    _ = try await admin.queueRequest(request: change)
    try await admin.sync()

    let torstein = try await TestPhone(server).signedIn("coordinator")
    _ = try await torstein.inviteMember(
      member: NewMember(email: "ola@example.org", firstName: "Ola", lastName: "Hansen"))
    let preview = try await TestPhone(server).open().previewInvitation(link: server.mailedLink())
    XCTAssertEqual(preview.invitedBy, "Torstein Solberg")
  }

  func testOneLineGivesAClientOrARecordForAPreview() async throws {
    let torstein = try Meander.preview(.coordinator)
    let page = try await torstein.members()
    XCTAssertEqual(page.total, 4)
    let picture = try await torstein.avatar(userId: page.members[0].id)
    XCTAssertNil(picture)
    XCTAssertEqual(try Meander.preview(.locked).state, .locked)
    XCTAssertEqual(try sampleUser(firstName: "Åse").displayName(), "Åse Nordmann")
    XCTAssertEqual(try sampleMember(status: .paused).role, .peerMentor)
  }
}
