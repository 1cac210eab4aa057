import Foundation
import MeanderKit
import XCTest

/// Runs the snippets of docs/guide.md.
final class GuideTests: XCTestCase {
  func testTheGuideTakesAnAssignmentFromACoordinatorToAMentor() async throws {
    let server = try Server()
    let mentor = try await TestPhone(server).signedIn("mentor")
    var meander = try await TestPhone(server).open()
    let (email, password) = ("coordinator@example.org", server.password)
    let methods = try await meander.signInMethods()  // The buttons to show.
    try await meander.signIn(email: email, password: password)
    let maySend = meander.access.can(.dispatchAssignment)
    try await meander.sync()  // Only to wait for the first load.
    let query = MemberQuery(search: "nordmann", role: .peerMentor, limit: 50)
    let kari = try await meander.members(query: query).members[0]
    let id = try await meander.sendTitledAssignment(
      recipientId: kari.id, title: "Besøk", content: Data("Storgata 1".utf8))
    try await meander.sync()
    XCTAssertTrue(methods == [.password] && maySend)

    meander = mentor
    try await meander.sync()
    server.stop()
    let inbox = try await meander.assignmentsPage(limit: 50)
    let content = try await meander.openAssignment(id: inbox[0].id).content
    XCTAssertEqual(content, Data("Storgata 1".utf8))
    let followed = await meander.observeAssignmentsPage(limit: 1).first { _ in true }
    XCTAssertEqual(try followed?.get().map(\.id), [id])
    let url = server.url.appending(path: "v1/me")
    try await meander.updateProfile(edit: ProfileEdit(phone: "412 34 567"))
    let requestId = try await meander.queueRequest(request: AppRequest(method: "GET", url: url))
    let waiting = meander.syncStatus.pending
    XCTAssertEqual(waiting, 2)
    let outbox = try await meander.outbox()
    XCTAssertTrue(outbox.contains { $0.id == requestId })

    try server.start()
    try await meander.sync()
    var shown: [UInt16] = []
    let show = { shown.append($0) }
    for answer in try await meander.answers() {
      show(answer.status)
      try await meander.dismissAnswer(requestId: answer.requestId)
    }
    XCTAssertEqual(shown, [200])

    try await meander.enableBiometricsOrPasscode()
    try await meander.lock()
    try await meander.unlock()
    let (token, userInfo) = (Data([1]), ["meander_kind": "assignment.sent"])
    try await meander.registerPush(deviceToken: token)
    let notice = await meander.handlePush(payload: .init(userInfo: userInfo))
    XCTAssertEqual(notice?.kind, .assignmentSent)
    let devices = try await meander.revokeOtherDevices()
    try await meander.signOut(discardUnsent: false)
    XCTAssertTrue(devices.count == 1 && meander.state == .signedOut)
  }

  func testTheGuidesPreviewNeedsNoServer() throws {
    let meander = try Meander.preview(.coordinator)
    let paused = try sampleMember(firstName: "Åse", status: .paused)
    XCTAssertTrue(meander.access.can(.viewMembers) && paused.status == .paused)
  }
}
