public enum OSLogType: Sendable {
  case info, error
}

public enum OSLogPrivacy: Sendable {
  case `public`
}

public struct OSLogMessage: ExpressibleByStringInterpolation {
  public struct StringInterpolation: StringInterpolationProtocol {
    public init(literalCapacity: Int, interpolationCount: Int) {}

    public func appendLiteral(_ literal: String) {}
    public func appendInterpolation(
      _ argument: @autoclosure @escaping () -> String, privacy: OSLogPrivacy
    ) {}
  }

  public init(stringLiteral: String) {}
  public init(stringInterpolation: StringInterpolation) {}
}

public struct Logger: Sendable {
  public init(subsystem: String, category: String) {}

  public func log(level: OSLogType, _ message: OSLogMessage) {}
}
