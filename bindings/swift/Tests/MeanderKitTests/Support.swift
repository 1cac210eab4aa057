import Foundation
import XCTest

@testable import MeanderKit

/// A socket that is bound and never listens, so that a server keeps its port while it is stopped.
final class ReservedPort {
  let number: UInt16
  private let descriptor = socket(AF_INET, Int32(SOCK_STREAM.rawValue), 0)

  init() {
    var address = sockaddr_in()
    (address.sin_family, address.sin_addr.s_addr) = (sa_family_t(AF_INET), inet_addr("127.0.0.1"))
    var (length, isOn) = (socklen_t(MemoryLayout<sockaddr_in>.size), Int32(1))
    withUnsafeMutablePointer(to: &address) { [descriptor] in
      $0.withMemoryRebound(to: sockaddr.self, capacity: 1) {
        precondition(bind(descriptor, $0, length) == 0 && getsockname(descriptor, $0, &length) == 0)
      }
    }
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &isOn, socklen_t(MemoryLayout<Int32>.size))
    number = UInt16(bigEndian: address.sin_port)
  }

  deinit { close(descriptor) }
}

/// The real server, as a process. `MEANDER_BIN` names the command.
final class Server {
  let folder = FileManager.default.temporaryDirectory.appendingPathComponent(UUID().uuidString)
  var url: URL { URL(string: "http://127.0.0.1:\(port.number)")! }
  private let port = ReservedPort()
  private(set) var password = ""
  private var process: Process?

  init() throws {
    let sample = try run("sample").1.readDataToEndOfFile()
    password = try XCTUnwrap(
      (JSONSerialization.jsonObject(with: sample) as? [String: Any])?["password"] as? String)
    try start()
  }

  deinit {
    stop()
    try? FileManager.default.removeItem(at: folder)
  }

  func start() throws {
    let (process, output) = try run("serve", "--listen", "127.0.0.1:\(port.number)")
    let announcement = String(decoding: output.availableData, as: UTF8.self)
    XCTAssertEqual(announcement, "listening on \(url)\n")
    self.process = process
  }

  func stop() {
    guard let process else { return }
    kill(process.processIdentifier, SIGKILL)
    process.waitUntilExit()
    self.process = nil
  }

  /// Changes the organisation as its admin.
  func edit(_ organization: String) async throws {
    let admin = try await TestPhone(self, surface: .admin).signedIn("admin")
    let id = try XCTUnwrap(admin.state.identity?.organization?.id)
    _ = try await admin.queueRequest(
      request: AppRequest(
        method: "PATCH", url: url.appendingPathComponent("v1/organizations/\(id)"),
        headers: ["Content-Type": "application/json"], body: Data(organization.utf8)))
    try await admin.sync()
    let statuses = try await admin.answers().map(\.status)
    XCTAssertEqual(statuses, [200])
  }

  /// The link in the mail that has one, once that has been written.
  func mailedLink() async throws -> String {
    let mail = folder.appendingPathComponent("server/mail")
    while true {
      let files = try? FileManager.default.contentsOfDirectory(
        at: mail, includingPropertiesForKeys: nil)
      let text = try (files ?? []).map { try String(contentsOf: $0, encoding: .utf8) }.joined()
      let words = text.replacingOccurrences(of: "=\r\n", with: "").split(
        whereSeparator: \.isWhitespace)
      if let link = words.first(where: { $0.contains("/link/") }) { return String(link) }
      try await Task.sleep(for: .milliseconds(20))
    }
  }

  private func run(_ arguments: String...) throws -> (Process, FileHandle) {
    let (process, output) = (Process(), Pipe())
    process.executableURL = URL(
      fileURLWithPath: try XCTUnwrap(ProcessInfo.processInfo.environment["MEANDER_BIN"]))
    process.arguments =
      ["server"] + arguments + ["--data", folder.appendingPathComponent("server").path]
    (process.standardOutput, process.standardError) = (output, FileHandle.nullDevice)
    try process.run()
    return (process, output.fileHandleForReading)
  }
}

struct Undeclared: Error {}

final class MemorySecrets: SecretStore {
  private let items = Locked([String: Data]())
  let failure = Locked<(any Error)?>(nil)

  func get(name: String) throws -> Data? {
    if let failure = failure.withLock({ $0 }) { throw failure }
    return items.withLock { $0[name] }
  }

  func set(name: String, value: Data) { items.withLock { $0[name] = value } }

  func delete(name: String) { items.withLock { $0[name] = nil } }
}

/// Keeps each secret itself, and hands out a ticket for it.
final class FakeSensor: BiometricKey {
  private let kept = Locked([String: Data]())
  /// Runs while the prompt is up.
  let prompt = Locked<@Sendable () async throws -> Void>({})

  func wrap(name: String, secret: Data) -> Data {
    kept.withLock { $0[name] = secret }
    return Data(name.utf8)
  }

  func unwrap(name: String, wrapped: Data) async throws -> Data {
    try await prompt.withLock { $0 }()
    return try XCTUnwrap(kept.withLock { $0[name] })
  }

  func delete(name: String) { kept.withLock { $0[name] = nil } }
}

/// What outlives the app on one device.
struct TestPhone {
  let server: Server
  let secrets = MemorySecrets()
  let sensor = FakeSensor()
  private let name = UUID().uuidString

  private let surface: Surface

  init(_ server: Server, surface: Surface = .mobile) {
    (self.server, self.surface) = (server, surface)
  }

  func open() async throws -> Meander {
    var options = try Options(
      server: server.url, folder: server.folder.appendingPathComponent(name))
    options.surface = surface
    return try await Meander.open(
      options: options,
      platform: Platform(secrets: secrets, keys: softwareKeys(), biometrics: sensor))
  }

  func signedIn(_ account: String) async throws -> Meander {
    let meander = try await open()
    try await meander.signIn(email: "\(account)@example.org", password: server.password)
    try await meander.sync()
    return meander
  }
}

func failure(of work: () async throws -> some Any) async -> MeanderError? {
  do {
    _ = try await work()
    return nil
  } catch {
    return error as? MeanderError
  }
}
