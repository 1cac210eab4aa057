import Foundation

/// Meander's identity on this device. Open one at launch, and keep it for the app's life.
///
/// Every call of ``MeanderCore`` is inherited. What is added here is what can be observed.
public final class Meander: MeanderCore, @unchecked Sendable {
  private let snapshots: Snapshots

  /// What must live as long as the client, such as its watch on the app's life cycle.
  let companions = Locked<[AnyObject]>([])
  private let flowWatcher = Locked<AsyncStream<MeanderError?>.Continuation?>(nil)

  /// Opens what the device holds, on a platform of the caller's choosing. It needs no network.
  public static func open(options: Options, platform: Platform) async throws -> Meander {
    let core = try await openCore(options: options, platform: platform)
    let meander = Meander(unsafeFromHandle: core.uniffiCloneHandle())
    meander.startSync()
    return meander
  }

  /// A client with sample people, for previews and tests. It uses no server, disk or keystore.
  public static func preview(_ state: PreviewState = .peerMentor) throws -> Meander {
    Meander(unsafeFromHandle: try previewCore(state: state).uniffiCloneHandle())
  }

  @_documentation(visibility: private)
  public required init(unsafeFromHandle handle: UInt64) {
    snapshots = Snapshots()
    super.init(unsafeFromHandle: handle)
    snapshots.changed(snapshot: followCore(client: self, observer: snapshots))
  }

  deinit { snapshots.finish() }

  /// Closes the client for good, and ends its streams.
  public override func shutDown() {
    super.shutDown()
    snapshots.finish()
    companions.withLock { $0.removeAll() }
  }

  /// Finishes an OIDC flow with the URL that the person came back by, and closes its sheet if that is still up.
  public override func finishProviderSignIn(redirect: URL) async throws {
    do {
      try await super.finishProviderSignIn(redirect: redirect)
      closeSheet()
    } catch {
      closeSheet(MeanderError(error))
      throw error
    }
  }

  /// Takes any URL that has opened the app, and says what it is for. One of ours closes a provider's sheet.
  public override func openLink(link: String) async throws -> OpenedLink {
    do {
      let opened = try await super.openLink(link: link)
      if opened != .foreign { closeSheet() }
      return opened
    } catch {
      closeSheet(MeanderError(error))
      throw error
    }
  }

  /// What `MeanderUI` draws, for an app that draws the same screens another way.
  public func navigator(_ screen: Screen, returnTo: URL? = nil) -> Navigator {
    Navigator(app: self, screen: screen, locality: SystemLocality(), returnTo: returnTo)
  }

  package func closeSheet(_ failure: MeanderError? = nil) {
    flowWatcher.withLock { _ = $0?.yield(failure) }
  }

  /// Removes a request, or a failed or held edit, and says whether it may have had an effect.
  @discardableResult
  public override func dismissEdit(id: UUID) async throws -> Dismissal {
    try await super.dismissEdit(id: id)
  }

  /// How each flow ends from now on, for the one sheet that is up.
  var finishedFlows: AsyncStream<MeanderError?> {
    AsyncStream { continuation in flowWatcher.withLock { $0 = continuation } }
  }

  /// The state now.
  public var state: SessionState { snapshots.latest(\.state) ?? .signedOut }

  /// What the person may do now. It allows nothing unless the state is active.
  public var access: Access { snapshots.latest { $0.access } ?? .nothing }

  /// Whether the current account has the biometric lock on.
  public var hasBiometricLock: Bool { snapshots.latest(\.hasBiometricLock) ?? false }

  /// How the sync is doing now.
  public var syncStatus: SyncStatus { snapshots.latest(\.syncStatus) ?? .idle }

  /// The state now, and then each new one. A slow reader gets the newest.
  public var states: AsyncStream<SessionState> { snapshots.stream { $0.state } }

  /// The sync status now, and then each new one.
  public var syncStatuses: AsyncStream<SyncStatus> { snapshots.stream { $0.syncStatus } }

  /// The answer to a member query now, and then each new one.
  public func observeMembers(query: MemberQuery = MemberQuery()) -> AsyncStream<
    Result<MemberPage, MeanderError>
  > {
    observe { try await $0.members(query: query) }
  }

  /// The assignments now, and then each time that they change.
  public func observeAssignments() -> AsyncStream<Result<[Assignment], MeanderError>> {
    observe { try await $0.assignments() }
  }

  /// The newest assignments now, and then each time that they change.
  public func observeAssignmentsPage(limit: UInt32) -> AsyncStream<
    Result<[Assignment], MeanderError>
  > {
    observe { try await $0.assignmentsPage(limit: limit) }
  }

  /// The answers to the app's own requests now, and then each time that they change.
  public func observeAnswers() -> AsyncStream<Result<[Answer], MeanderError>> {
    observe { try await $0.answers() }
  }

  var subscriberCount: Int { snapshots.subscriberCount }

  /// The answer to `ask` now, and then each new one. It may make any calls that read the device, as in
  /// `meander.observe { try await $0.outbox() }`. A failure does not end the stream.
  public func observe<Value: Equatable & Sendable>(
    _ ask: @escaping @Sendable (Meander) async throws -> Value
  ) -> AsyncStream<Result<Value, MeanderError>> {
    let versions = snapshots.stream { $0.dataVersion }
    return AsyncStream(bufferingPolicy: .bufferingNewest(1)) { continuation in
      let asking = Task { [weak self] in
        var last: Result<Value, MeanderError>?
        for await _ in versions {
          guard let self else { break }
          let answer: Result<Value, MeanderError>
          do { answer = .success(try await ask(self)) } catch {
            answer = .failure(MeanderError(error))
          }
          if answer != last { continuation.yield(answer) }
          last = answer
        }
        continuation.finish()
      }
      continuation.onTermination = { _ in asking.cancel() }
    }
  }
}
