import MeanderUI
import SwiftUI
import XCTest

/// Runs on a simulator, inside the example app.
final class DeviceTests: XCTestCase {
  func testTheLibraryLoadsAndOpensWithTheRealKeychain() async throws {
    let meander = try await Meander.open(server: XCTUnwrap(URL(string: "https://server.invalid")))
    XCTAssertEqual(meander.state, .signedOut)
    meander.shutDown()
  }

  #if os(iOS)
    @MainActor
    func testTheGateAndTheFirstScreenAreLaidOut() async throws {
      let window = UIWindow(frame: CGRect(x: 0, y: 0, width: 390, height: 844))
      let gate = MeanderGate(try Meander.preview()) { _ in MeanderScreen(.home) }
      window.rootViewController = UIHostingController(rootView: gate)
      window.makeKeyAndVisible()
      func scrolls(_ view: UIView) -> Bool {
        view is UIScrollView || view.subviews.contains(where: scrolls)
      }
      for _ in 1...600 where !scrolls(window) { try await Task.sleep(for: .milliseconds(100)) }
      XCTAssertTrue(scrolls(window))
    }
  #endif

  func testAnAssignmentOpensBehindTheLock() async throws {
    let meander = try Meander.preview(.locked)
    try await meander.unlock()
    let opened = try await meander.openAssignment(id: meander.assignments()[0].id)
    XCTAssertFalse(opened.content.isEmpty)
  }
}
