// A peer mentor's app, outside the checkout. Being top-level code, it runs on the main actor.
// Usage: consumer SERVER FOLDER PASSWORD sign-in|edit|sync|open|time-can

import Foundation
import MeanderKit

final class Files: SecretStore {
  let folder: URL

  init(_ folder: URL) throws {
    self.folder = folder
    try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: true)
  }

  func get(name: String) -> Data? { try? Data(contentsOf: folder.appendingPathComponent(name)) }
  func set(name: String, value: Data) throws {
    try value.write(to: folder.appendingPathComponent(name), options: .atomic)
  }
  func delete(name: String) {
    try? FileManager.default.removeItem(at: folder.appendingPathComponent(name))
  }
}

/// Keeps private keys to itself, as hardware does. The library gets only a name for each.
final class HostKeys: DeviceKeys {
  let files: Files

  init(_ files: Files) { self.files = files }

  private func key(_ handle: Data) throws -> Data {
    guard let key = files.get(name: String(decoding: handle, as: UTF8.self)) else {
      throw PlatformError.Invalidated
    }
    return key
  }

  func create(purpose: KeyPurpose) throws -> Data {
    let name = UUID().uuidString
    try files.set(name: name, value: softwareKeys().create(purpose: purpose))
    return Data(name.utf8)
  }

  func publicKey(handle: Data) throws -> Data { try softwareKeys().publicKey(handle: key(handle)) }
  func sign(handle: Data, data: Data) throws -> Data {
    try softwareKeys().sign(handle: key(handle), data: data)
  }
  func agree(handle: Data, peer: Data) throws -> Data {
    try softwareKeys().agree(handle: key(handle), peer: peer)
  }
  func delete(handle: Data) { files.delete(name: String(decoding: handle, as: UTF8.self)) }
}

/// What one call of `ask` takes. The permission varies, so that the answer cannot be worked out once.
func nanoseconds(_ ask: (Permission) -> Bool) -> Double {
  let (asked, calls, start): ([Permission], Int, Date) = (
    [.editOwnProfile, .receiveAssignment], 5_000_000, Date()
  )
  precondition((0..<calls).allSatisfy { ask(asked[$0 & 1]) })
  return Date().timeIntervalSince(start) * 1e9 / Double(calls)
}

let arguments = CommandLine.arguments
let files = try Files(URL(fileURLWithPath: arguments[2]))
let options = try Options(server: URL(string: arguments[1]) ?? files.folder, folder: files.folder)
let meander = try await Meander.open(
  options: options, platform: Platform(secrets: files, keys: HostKeys(files)))

switch arguments[4] {
case "sign-in":
  try await meander.signIn(email: "mentor@example.org", password: arguments[3])
  try await meander.sync()
  print(meander.access.role.map { "\($0)" } ?? "no role")
case "edit":
  try await meander.updateProfile(edit: ProfileEdit(firstName: "Swift"))
  print(meander.access.role.map { "\($0)" } ?? "no role", meander.syncStatus.pending)
case "sync":
  try await meander.sync()
  print(meander.syncStatus.pending)
case "open":
  try await meander.sync()
  for assignment in try await meander.assignments() {
    print(
      String(decoding: try await meander.openAssignment(id: assignment.id).content, as: UTF8.self))
  }
default:
  let held = meander.access
  print("can Swift", nanoseconds { held.can($0) }, nanoseconds { meander.access.can($0) })
}
meander.shutDown()
