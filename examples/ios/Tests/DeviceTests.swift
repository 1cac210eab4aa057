import MeanderKit
import XCTest

/// Runs on a simulator, inside the example app.
final class DeviceTests: XCTestCase {
  func testTheLibraryLoadsAndOpensWithTheRealKeychain() async throws {
    let meander = try await Meander.open(server: XCTUnwrap(URL(string: "https://server.invalid")))
    XCTAssertEqual(meander.state, .signedOut)
    meander.shutDown()
  }

  func testAnAssignmentOpensBehindTheLock() async throws {
    let meander = try Meander.preview(.locked)
    try await meander.unlock()
    let opened = try await meander.openAssignment(id: meander.assignments()[0].id)
    XCTAssertFalse(opened.content.isEmpty)
  }
}
