import Foundation

/// Keeps the newest snapshot that Rust has pushed, and hands it on to any number of streams.
///
/// Streams live wholly on this side, so one that ends leaves nothing behind in Rust.
final class Snapshots: Observer {
  private struct Subscriber {
    let tell: (Snapshot) -> Void
    let finish: () -> Void
  }

  private struct Contents {
    var latest: Snapshot?
    var subscribers: [UUID: Subscriber] = [:]
    var isFinished = false
  }

  private let contents = Locked(Contents())

  var subscriberCount: Int { contents.withLock { $0.subscribers.count } }

  func latest<Value>(_ pick: (Snapshot) -> Value) -> Value? {
    contents.withLock { $0.latest.map(pick) }
  }

  func changed(snapshot: Snapshot) {
    contents.withLock { contents in
      if contents.isFinished || contents.latest.map({ $0.sequence >= snapshot.sequence }) == true {
        return
      }
      contents.latest = snapshot
      for subscriber in contents.subscribers.values { subscriber.tell(snapshot) }
    }
  }

  func stream<Value: Equatable & Sendable>(_ pick: @escaping (Snapshot) -> Value) -> AsyncStream<
    Value
  > {
    let (stream, continuation) = AsyncStream<Value>.makeStream(bufferingPolicy: .bufferingNewest(1))
    let id = UUID()
    var last: Value?
    let tell = { (snapshot: Snapshot) in
      let value = pick(snapshot)
      if value != last { continuation.yield(value) }
      last = value
    }
    let isOpen = contents.withLock { contents in
      contents.latest.map(tell)
      if !contents.isFinished {
        contents.subscribers[id] = Subscriber(tell: tell, finish: { continuation.finish() })
      }
      return !contents.isFinished
    }
    // Cancellation runs this while it holds the task's own lock, which a yield also needs.
    continuation.onTermination = { [weak self] _ in
      Task { [weak self] in self?.contents.withLock { $0.subscribers[id] = nil } }
    }
    if !isOpen { continuation.finish() }
    return stream
  }

  /// Forgets the person, and ends every stream.
  func finish() {
    let subscribers = contents.withLock { contents in
      defer { contents = Contents(isFinished: true) }
      return Array(contents.subscribers.values)
    }
    for subscriber in subscribers { subscriber.finish() }
  }
}
