import UIKit
import XCTest

@testable import MeanderKit
@testable import MeanderUI

/// All that the SwiftUI views decide.
final class ScreenModelTests: XCTestCase, @unchecked Sendable {
  @MainActor
  private func following(_ meander: Meander, _ screen: Screen) -> ScreenModel {
    ScreenModel(meander, screen: screen, returnTo: nil)
  }

  @MainActor
  private func until(_ isSo: () -> Bool) async throws {
    while !isSo() { try await Task.sleep(for: .milliseconds(5)) }
  }

  @MainActor
  private func press(_ id: String, on model: ScreenModel) async throws {
    try await until { model.content != nil }
    await model.send(.pressed(id: id))
  }

  @MainActor
  func testTheGateAnnouncesEachRefusalAndShowsTheAppOnlyWhileItsPersonIsActive() async throws {
    let server = try Server()
    let meander = try await TestPhone(server).open()
    let gate = following(meander, .gate)
    try await until { gate.isCovering }
    let page = gate.content?.page
    gate.type("mentor@example.org", into: "email")
    gate.type("wrong", into: "password")
    UIAccessibility.standInAnnouncements = []
    let refusal = MeanderError.InvalidCredentials.errorDescription
    for count in 1...2 {
      try await press("sign-in", on: gate)
      try await until {
        UIAccessibility.standInAnnouncements.filter { $0 == refusal }.count == count
      }
    }
    XCTAssertEqual(gate.content?.page, page)

    gate.type(server.password, into: "password")
    try await press("sign-in", on: gate)
    try await until { gate.activeIdentity != nil && !gate.isCovering }
    await MeanderContext(meander, returnTo: nil, gate: gate).show(.proof)
    try await until { gate.isCovering }
    XCTAssertNotNil(gate.activeIdentity)
    try await meander.enableBiometrics()
    try await meander.lock()
    try await until { gate.activeIdentity == nil && gate.isCovering }
  }

  @MainActor
  func testALinkLeadsToItsPageWhichFetchesWhatItLacks() async throws {
    let server = try Server()
    let meander = try await TestPhone(server).open()
    try await meander.requestPasswordReset(email: "mentor@example.org")
    let link = try await server.mailedLink()
    let opened = try await meander.openLink(link: link)
    XCTAssertEqual(opened, .passwordReset)
    XCTAssertThrowsError(try checkPassword(password: "kort"))

    let gate = following(meander, .gate)
    await gate.open(try XCTUnwrap(URL(string: link)), returnTo: nil)
    try await until {
      gate.content?.identifiedElements.contains { $0.id == "new-password" } == true
    }
    XCTAssertFalse(gate.isBusy)
  }

  @MainActor
  func testAPictureAndAFileGoThroughTheSystemsSheetsAndTheStatusIsAnnounced() async throws {
    let server = try Server()
    let kari = try await TestPhone(server).signedIn("mentor")
    let (export, profile) = (following(kari, .export), following(kari, .profile))
    try await press("save-export", on: export)
    XCTAssertTrue(export.isSaving && export.unsaved?.text.contains("Nordmann") == true)
    await export.saved(.success(server.folder))
    try await until { export.content?.notice == "Filen er lagret." }

    let status = following(kari, .status)
    try await until { status.content != nil }
    server.stop()
    try await press("choose-picture", on: profile)
    XCTAssertTrue(profile.isPickingPicture)
    await profile.picked { Data("no picture".utf8) }
    try await until { profile.content?.alert != nil }
    try await kari.pause()
    try await until {
      UIAccessibility.standInAnnouncements.contains { $0.hasPrefix("Ingen forbindelse") }
    }
    XCTAssertEqual(
      kari.describe(term: .role(role: .peerMentor), deviceLanguage: "en"), "Likeperson")
  }

  @MainActor
  func testAClientThatCannotOpenIsResetOnlyWhenThePersonAsks() async throws {
    var resets: [Bool] = []
    let opening = OpeningModel(
      open: {
        if resets.isEmpty { throw MeanderError.KeystoreUnavailable(detail: "") }
        return try Meander.preview()
      }, reset: { resets.append($0) })
    for button in ["try-again", "try-again", "ask"] { await opening.press(button) }
    XCTAssertTrue(opening.failure != nil && resets.isEmpty)
    await opening.press("reset")
    XCTAssertTrue(opening.meander != nil && resets == [false])
    NotificationCenter.default.post(name: UIApplication.willResignActiveNotification, object: nil)
    XCTAssertFalse(opening.isInFront)
  }

  @MainActor
  func testEveryPreviewHasAHeadingAndNoTwoElementsShareAnIdentity() async throws {
    for (state, screen) in ScreenPreviews.samples {
      let content = try await Meander.preview(state).navigator(screen).content()
      let ids = content.identifiedElements.map(\.id)
      XCTAssertTrue(!content.title.isEmpty && Set(ids).count == ids.count, "\(screen)")
    }
  }
}
