import AuthenticationServices
import BackgroundTasks
import CFNetwork
import LocalAuthentication
import UserNotifications
import XCTest

@testable import MeanderKit

final class AdapterTests: XCTestCase {
  override func setUp() {
    StandInKeychain.items = []
    StandInKeychain.failure = nil
    StandInKeychain.wasUsedOnMainThread = false
    standInSandbox = FileManager.default.temporaryDirectory.appending(path: UUID().uuidString)
  }

  override func tearDown() { try? FileManager.default.removeItem(at: standInSandbox) }

  func testAKeychainThatCannotAnswerIsNeverEmpty() throws {
    let keychain = Keychain()
    for value in ["one", "two"] { try keychain.set(name: "kari", value: Data(value.utf8)) }
    XCTAssertEqual(StandInKeychain.items.count, 1)
    StandInKeychain.failure = -25308
    XCTAssertThrowsError(try keychain.get(name: "kari"))
    StandInKeychain.failure = nil
    XCTAssertEqual(try keychain.get(name: "kari"), Data("two".utf8))
    for _ in 1...2 { try keychain.delete(name: "kari") }
    XCTAssertNil(try keychain.get(name: "kari"))
  }

  func testTheSystemsProxyIsFound() {
    standInProxies = [[kCFProxyHostNameKey: "proxy.example.org", kCFProxyPortNumberKey: 3128]]
    XCTAssertEqual(
      SystemProxies().proxyFor(origin: "https://id.example.org"), "http://proxy.example.org:3128")
    standInProxies = []
    XCTAssertNil(SystemProxies().proxyFor(origin: "https://id.example.org"))
  }

  func testTheLockTakesThePasscodeOnlyIfAskedAndANewFingerEndsTheSession() async throws {
    let server = try Server()
    let kari = try await signedIn(server)
    try await kari.enableBiometricsOrPasscode()
    XCTAssertEqual(LAContext.lastPolicy, .deviceOwnerAuthentication)
    try await kari.enableBiometrics()
    try await kari.lock()
    try await kari.unlock()
    XCTAssertEqual(LAContext.lastPolicy, .deviceOwnerAuthenticationWithBiometrics)

    try await kari.lock()
    StandInKeychain.items.removeAll {
      ($0[kSecAttrAccessControl] as? SecAccessControl)?.flags == .biometryCurrentSet
    }
    let error = await failure { try await kari.unlock() }
    XCTAssertEqual(error, .BiometricInvalidated)
    let removed = try await Meander.reset(server: server.url)
    XCTAssertEqual(removed, 0)
  }

  func testATaskSendsALockedPhonesEditAndAsksForAnUnlockAndNoKeychainHoldsTheMainThread()
    async throws
  {
    let server = try Server()
    let kari = try await signedIn(server)
    await Meander.sendInBackground { kari }
    try await kari.enableBiometrics()
    server.stop()
    _ = try await kari.queueRequest(
      request: AppRequest(method: "GET", url: server.url.appending(path: "v1/me")))
    try await kari.pause()
    try await kari.lock()
    await enter(.background)
    try await eventually {
      BGTaskScheduler.shared.standInRequest?.requiresNetworkConnectivity == true
    }
    try await eventually { UIApplication.shared.standInTaskCount == 0 }

    try server.start()
    nonisolated(unsafe) let task = BGTask()
    await MainActor.run { BGTaskScheduler.shared.standInHandler?(task) }
    try await eventually { task.standInSuccess == true }
    XCTAssertEqual(kari.syncStatus.pending, 1)
    XCTAssertNil(BGTaskScheduler.shared.standInRequest)
    XCTAssertNotNil(UNUserNotificationCenter.current().standInDelivered[UnlockNotice.identifier])
    await enter(.active)
    XCTAssertEqual(UNUserNotificationCenter.current().standInDelivered, [:])
    XCTAssertFalse(StandInKeychain.wasUsedOnMainThread)
  }

  func testAStoreMovesIntoAnAppGroupWhereAnExtensionFetchesForIt() async throws {
    let server = try Server()
    let before = try await signedIn(server)
    let recipient = try XCTUnwrap(before.state.identity).user.id
    before.shutDown()
    let kari = try await Meander.open(server: server.url, appGroup: "group.example")
    try await kari.suspend()
    XCTAssertEqual(
      StandInKeychain.items.map { $0[kSecAttrAccessGroup] as? String }, ["group.example"])
    let torstein = try await TestPhone(server).signedIn("coordinator")
    let id = try await torstein.sendAssignment(recipientId: recipient, content: Data([1]))
    try await torstein.sync()

    let notice = try await Meander.handlePush(
      payload: ["meander_kind": "assignment.sent"], server: server.url, appGroup: "group.example")
    XCTAssertEqual(notice?.kind, .assignmentSent)
    server.stop()
    let opened = try await kari.openAssignment(id: id)
    XCTAssertEqual(opened.content, Data([1]))
    let panorama = UIImage(standInSize: CGSize(width: 16_000, height: 4000))
    try await kari.setAvatar(image: panorama)
    XCTAssertEqual(kari.syncStatus.pending, 1)
  }

  func testTheWebSheetHangsOnAWindowOnScreenAndClosesWhenTheProvidersAppReturns() async throws {
    let kari = try Meander.preview(.signedOut)
    let redirect = try XCTUnwrap(URL(string: "org.example.app://back?state=1&error=access_denied"))
    let browsing = Task { @MainActor in
      let scenes = (1...5).map { _ in UIWindowScene() }
      scenes[3].activationState = .foregroundActive
      UIApplication.shared.connectedScenes = Set(scenes)
      return await failure { @Sendable in
        try await kari.openSheet(redirect, scheme: "org.example.app")
      }
    }
    try await eventually {
      guard let sheet = ASWebAuthenticationSession.standInShown else { return false }
      let scene = UIApplication.shared.connectedScenes.first {
        $0.activationState == .foregroundActive
      }
      return sheet.presentationContextProvider?.presentationAnchor(for: sheet)
        === (scene as? UIWindowScene)?.keyWindow
    }
    _ = await failure { try await kari.finishProviderSignIn(redirect: redirect) }
    let error = await browsing.value
    XCTAssertEqual(error, .SignInCancelled)
    XCTAssertNil(ASWebAuthenticationSession.standInShown)
    XCTAssertNotEqual(AppleStatus.ofWebSheet(3), .SignInCancelled)
  }
}

private func signedIn(_ server: Server) async throws -> Meander {
  let meander = try await Meander.open(server: server.url)
  try await meander.signIn(email: "mentor@example.org", password: server.password)
  try await meander.sync()
  return meander
}

@MainActor
private func enter(_ state: UIApplication.State) {
  UIApplication.shared.applicationState = state
  let name =
    state == .active
    ? UIApplication.willEnterForegroundNotification : UIApplication.didEnterBackgroundNotification
  NotificationCenter.default.post(name: name, object: nil)
}

@MainActor
private func eventually(_ holds: @MainActor () -> Bool) async throws {
  while !holds() { try await Task.sleep(for: .milliseconds(10)) }
}
