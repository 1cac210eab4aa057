import Foundation

#if canImport(FoundationNetworking)
  import FoundationNetworking
#endif

extension Access {
  static let nothing = Access(role: nil, effectiveRole: nil, permissions: [])

  /// Whether `permission` is allowed. Rust has already worked that out, so asking costs nothing.
  public func can(_ permission: Permission) -> Bool { permissions.contains(permission) }
}

extension SyncStatus {
  static let idle = SyncStatus(
    isOnline: false, isSyncing: false, pending: 0, failed: 0, lastSyncedAt: nil, progress: nil,
    lastError: nil, recovery: nil)
}

extension SessionState {
  /// Who is signed in, in the states where that is known.
  public var identity: Identity? {
    switch self {
    case .active(let identity), .noAccess(let identity, _): identity
    default: nil
    }
  }
}

extension Options {
  /// The defaults for `server`, with the store in `folder`.
  public init(server: URL, folder: URL) throws {
    self = try defaultOptions(server: server, folder: folder.path)
  }
}

extension MeanderError: LocalizedError {
  /// A whole sentence in the person's language, fit to show or to read aloud.
  public var errorDescription: String? {
    sentence(language: SystemLocality().language())
  }

  package init(_ error: any Error) {
    self = error as? MeanderError ?? .Internal(detail: String(describing: type(of: error)))
  }
}

extension Meander {
  /// Says where this device takes pushes, with the token as iOS hands it over.
  public func registerPush(deviceToken: Data) async throws {
    let hexadecimal = deviceToken.map { String(format: "%02x", $0) }.joined()
    try await registerPush(service: .apns, token: hexadecimal)
  }

  /// The headers for one request of the app's own. The token is renewed if need be.
  public func authorize(_ method: String, _ url: URL) async throws -> [String: String] {
    try await authorization(method: method, url: url).headers()
  }

  /// `request` with those headers. Make it anew for each try, as a proof works once.
  public func authorized(_ request: URLRequest) async throws -> URLRequest {
    guard let url = request.url else {
      throw MeanderError.InvalidArgument(detail: "the request has no URL", problem: nil)
    }
    var request = request
    for (name, value) in try await authorize(request.httpMethod ?? "GET", url) {
      request.setValue(value, forHTTPHeaderField: name)
    }
    return request
  }
}

extension URL {
  /// Reads a URL that Rust has parsed. Before iOS 17, Foundation refuses some characters that Rust keeps.
  init(lenient text: String) {
    let allowed = CharacterSet.urlQueryAllowed.union(CharacterSet(charactersIn: "%#"))
    let escaped = text.addingPercentEncoding(withAllowedCharacters: allowed).flatMap(
      URL.init(string:))
    self = URL(string: text) ?? escaped ?? URL(fileURLWithPath: "/")
  }
}

extension [String: String] {
  /// The text values of a notification's `userInfo`, as `handlePush` takes them.
  public init(userInfo: [AnyHashable: Any]) {
    self.init()
    for case (let name as String, let value as String) in userInfo { self[name] = value }
  }
}
