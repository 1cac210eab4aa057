#if canImport(Combine)
  import Combine

  /// The client's state, for SwiftUI.
  @MainActor
  public final class MeanderModel: ObservableObject {
    /// The client, for making calls.
    public let meander: Meander
    /// Where the person stands.
    @Published public private(set) var state: SessionState
    /// How the sync is doing.
    @Published public private(set) var syncStatus: SyncStatus

    private var following: [Task<Void, Never>] = []

    /// Follows `meander` for as long as the model lives.
    public init(_ meander: Meander) {
      self.meander = meander
      state = meander.state
      syncStatus = meander.syncStatus
      following = [
        Task { [weak self] in for await state in meander.states { self?.state = state } },
        Task { [weak self] in for await status in meander.syncStatuses { self?.syncStatus = status }
        },
      ]
    }

    deinit { for task in following { task.cancel() } }

    /// What the person may do.
    public var access: Access { state.identity?.access ?? .nothing }
  }
#endif
