import Foundation
import MeanderKit
import XCTest

/// Also runs the snippets of docs/guide.md on the app's own work.
final class AppWorkTests: XCTestCase {
  func testTheOutboxIsObservedAndItsRequestsAreReadBackCorrectedAndTakenBack() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let meander = try await TestPhone(server).signedIn("mentor")
    let (url, json) = (server.url.appending(path: "nothing"), Data("{}".utf8))
    var request = AppRequest(method: "POST", url: url, body: json, label: "Besøk hos Per")
    request.record = AppRecord(collection: "visits", key: "1", value: json)
    let visit = try await meander.queueRequest(request: request)
    let receipt = try await meander.queueRequest(
      request: AppRequest(method: "GET", url: server.url.appending(path: "v1/me"), after: visit))

    let outboxes = meander.observe { try await $0.outbox() }
    let stuck = try await outboxes.first { (try? $0.get().first?.state) == .failed }?.get()
    XCTAssertEqual(stuck?.map(\.state), [.failed, .held])
    XCTAssertEqual(stuck?.first?.label, "Besøk hos Per")
    try await meander.correctRequest(id: visit, body: Data([1]))
    let body = try await meander.requestBody(id: visit)
    XCTAssertEqual(body, Data([1]))
    let dismissal = try await meander.dismissEdit(id: receipt)
    XCTAssertEqual(dismissal, .takenBack)
    let report = try await meander.diagnostics()
    XCTAssertTrue(report.contains("\"request\"") && !report.contains("Per"))
  }

  func testRecordsAndFetchedAnswersAreThereOfflineAndLeavingAsksAboutADraft() async throws {
    let server = try Server()
    let meander = try await TestPhone(server).signedIn("mentor")
    let (url, json) = (server.url.appending(path: ".well-known/jwks.json"), Data("{}".utf8))
    try await meander.putRecord(
      record: AppRecord(collection: "notes", key: "1", value: json, isDraft: true))
    let notes = try await meander.records(collection: "notes").records
    let contacts = try await meander.fetch(url: url)
    XCTAssertTrue(notes.map(\.key) == ["1"] && contacts.age == nil)

    server.stop()
    let (offline, kept) = (try await meander.fetch(url: url), try await meander.fetched(url: url))
    XCTAssertTrue(offline.age != nil && offline.body == contacts.body && kept?.status == 200)
    try await meander.deleteRecord(collection: "notes", key: "2")
    let note = try await meander.record(collection: "notes", key: "1")
    XCTAssertEqual(note?.value, json)

    try server.start()
    let organization = try XCTUnwrap(meander.state.identity?.organization).id
    let error = await failure { try await meander.leaveOrganization(id: organization) }
    XCTAssertEqual(error, .UnsentChanges(count: 1))
    try await meander.leaveDiscardingUnsent(id: organization)
    XCTAssertEqual(meander.state, .needsSignIn(reason: .deactivated))
  }
}
