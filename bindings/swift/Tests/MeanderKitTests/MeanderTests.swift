import Foundation
import XCTest

@testable import MeanderKit

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

final class MeanderTests: XCTestCase {
  func testAnOfflineEditSurvivesARestartAndSyncs() async throws {
    let phone = TestPhone(try Server())
    var meander = try await phone.signedIn("mentor")
    XCTAssertTrue(meander.access.can(.receiveAssignment))
    phone.server.stop()
    let until = Date(timeIntervalSince1970: 4_000_000_000)
    try await meander.pause(reason: "Ferie", until: until)
    meander.shutDown()

    meander = try await phone.open()
    XCTAssertEqual(meander.access.role, .peerMentor)
    XCTAssertFalse(meander.access.can(.receiveAssignment))
    XCTAssertEqual(meander.state.identity?.membership?.pausedUntil, until)
    XCTAssertEqual(meander.syncStatus.pending, 1)
    try phone.server.start()
    meander.networkChanged()
    let drained = await meander.syncStatuses.first { $0.pending == 0 }
    XCTAssertEqual(drained?.failed, 0)
  }

  func testTheStateStreamFollowsTheLockAndACancelledPromptChangesNothing() async throws {
    let phone = TestPhone(try Server())
    let meander = try await phone.signedIn("mentor")
    try await meander.enableBiometrics()
    var states = meander.states.makeAsyncIterator()
    var state = await states.next()
    XCTAssertEqual(state?.identity?.user.displayName(), "Kari Nordmann")
    try await meander.lock()
    state = await states.next()
    XCTAssertEqual(state, .locked)

    phone.sensor.prompt.withLock { $0 = { throw PlatformError.Cancelled } }
    let error = await failure { try await meander.unlock() }
    XCTAssertEqual(error, .BiometricCancelled)
    XCTAssertEqual(meander.state, .locked)
    phone.sensor.prompt.withLock { $0 = {} }
    try await meander.unlock()
    state = await states.next()
    XCTAssertEqual(state?.identity?.access.effectiveRole, .peerMentor)
  }

  func testErrorsAreTypedAndReadableAndNothingPersonalIsPrinted() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let meander = try await TestPhone(server).signedIn("mentor")
    let error = await failure { try await meander.updateProfile(edit: ProfileEdit(phone: "12")) }
    XCTAssertEqual(error, .Refused(rule: "phone_e164_format", field: "phone"))
    XCTAssertEqual(error?.sentence(language: "nb-NO").hasPrefix("Telefonnummeret"), true)
    XCTAssertEqual(
      [error?.sentence(language: "en"), error?.sentence(language: "nb")].contains(
        error?.localizedDescription), true)
    let members = try await meander.members()
    XCTAssertFalse(
      "\(meander.state) \(members) \(String(reflecting: meander.state))".contains("Kari"))
  }

  func testAHostThatThrowsIsUnavailableAndLeavesTheClientUsable() async throws {
    let phone = TestPhone(try Server())
    let meander = try await phone.signedIn("mentor")
    phone.secrets.failure.withLock { $0 = Undeclared() }
    let errors = [
      await failure { try await meander.enableBiometrics() },
      await failure { try await phone.open() },
    ]
    XCTAssertEqual(errors.map { $0?.code() }, ["keystore_unavailable", "keystore_unavailable"])
    phone.secrets.failure.withLock { $0 = nil }
    try await meander.enableBiometrics()
    XCTAssertTrue(meander.hasBiometricLock)
  }

  func testAHundredCallsAtOnceAllSucceedAndCancelledOnesHarmNothing() async throws {
    let phone = TestPhone(try Server())
    let meander = try await phone.signedIn("mentor")
    phone.server.stop()
    let calls = (0..<100).map { number in
      Task { try await meander.updateProfile(edit: ProfileEdit(firstName: "Name \(number)")) }
    }
    for call in calls.prefix(50) { call.cancel() }
    for call in calls { try await call.value }
    XCTAssertEqual(meander.syncStatus.pending, 100)
    try phone.server.start()
    try await meander.sync()
    XCTAssertEqual(meander.syncStatus.pending + meander.syncStatus.failed, 0)
  }

  func testEndingALoopReleasesItsSubscriptionWithNoFurtherChange() async throws {
    let server = try Server()
    defer { withExtendedLifetime(server) {} }
    let meander = try await TestPhone(server).open()
    let states = meander.states
    let loop = Task { for await _ in states {} }
    XCTAssertEqual(meander.subscriberCount, 1)
    loop.cancel()
    await loop.value
    while meander.subscriberCount > 0 { await Task.yield() }
  }

  func testShuttingDownEndsStreamsAndCallsUnderWay() async throws {
    let phone = TestPhone(try Server())
    let meander = try await phone.signedIn("mentor")
    try await meander.enableBiometrics()
    try await meander.lock()
    let states = meander.states
    phone.sensor.prompt.withLock { $0 = { meander.shutDown() } }
    let error = await failure { try await meander.unlock() }
    XCTAssertEqual(error, .Closed)
    for await state in states { XCTAssertNil(state.identity) }
    phone.sensor.prompt.withLock { $0 = {} }
  }

  func testAnAuthorizedRequestIsAccepted() async throws {
    let server = try Server()
    let meander = try await TestPhone(server).signedIn("mentor")
    let request = try await meander.authorized(
      URLRequest(url: server.url.appendingPathComponent("v1/me")))
    let (body, _) = try await URLSession.shared.data(for: request)
    XCTAssertTrue(String(decoding: body, as: UTF8.self).contains("Nordmann"))
    let methods = try await meander.signInMethods()
    XCTAssertEqual(methods, [.password])
  }

  func testObservedQueriesFollowAnotherDeviceAndAnAssignmentOpens() async throws {
    let server = try Server()
    let (kari, torstein) = (
      try await TestPhone(server).signedIn("mentor"),
      try await TestPhone(server).signedIn("coordinator")
    )
    let id = try await torstein.sendAssignment(
      recipientId: XCTUnwrap(kari.state.identity?.user.id), content: Data("Storgata 1".utf8))
    _ = await kari.observeAssignments().first { (try? $0.get().first?.state) == .delivered }
    let opened = try await kari.openAssignment(id: id)
    XCTAssertEqual(opened.content, Data("Storgata 1".utf8))

    try await kari.pause()
    let page = await torstein.observeMembers(query: MemberQuery(status: .paused)).first {
      (try? $0.get().total) == 1
    }
    XCTAssertEqual(try page?.get().members.first?.firstName, "Kari")
  }
}
