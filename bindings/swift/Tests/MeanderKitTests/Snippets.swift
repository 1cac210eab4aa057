// The snippets of docs/guide.md and docs/ios.md. They are compiled, and never run.

import Foundation
import MeanderKit

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

func tenLines(
  server: URL, email: String, password: String, api: URL,
  render: @escaping @Sendable (SessionState) -> Void
) async throws -> [String: String] {
  let meander = try await Meander.open(server: server) { $0.allowedOrigins = [api] }
  Task { for await state in meander.states { render(state) } }
  try await meander.signIn(email: email, password: password)
  if meander.access.can(.registerActivity) {
    try await meander.pause(reason: "Ferie")  // Works offline.
  }
  let headers = try await meander.authorize("GET", api.appending(path: "visits"))
  return headers
}

#if canImport(UIKit)
  @MainActor
  func providerSignIn(meander: Meander, returnTo: URL) async throws {
    let request = ProviderRequest(provider: .vipps, returnTo: returnTo)
    try await meander.signInWithProvider(request: request)
  }

  @MainActor
  func passkeys(meander: Meander) async throws {
    try await meander.addPasskey(name: "Kari's iPhone")
    try await meander.signInWithPasskey()
  }
#endif

#if !canImport(UIKit)
  extension Meander {
    /// Stands in for the call that only iOS has.
    fileprivate static func open(
      server: URL, configure: @Sendable (inout Options) -> Void = { _ in }
    ) async throws -> Meander {
      throw CancellationError()
    }
  }
#endif
