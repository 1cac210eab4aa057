import Foundation

public protocol ObservableObject: AnyObject {}

@propertyWrapper
public struct Published<Value> {
  public var wrappedValue: Value

  public init(wrappedValue: Value) { self.wrappedValue = wrappedValue }
}

public final class AnyCancellable {
  let cancel: () -> Void

  init(_ cancel: @escaping () -> Void) { self.cancel = cancel }

  deinit { cancel() }
}

extension NotificationCenter {
  public struct Publisher {
    let center: NotificationCenter
    let name: Notification.Name

    public func sink(receiveValue: @escaping (Notification) -> Void) -> AnyCancellable {
      nonisolated(unsafe) let receive = receiveValue
      let observer = center.addObserver(forName: name, object: nil, queue: nil) { receive($0) }
      return AnyCancellable { center.removeObserver(observer) }
    }
  }

  public func publisher(for name: Notification.Name) -> Publisher {
    Publisher(center: self, name: name)
  }
}
