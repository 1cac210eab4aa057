import Foundation

package final class SystemLocality: Locality {
  package init() {}

  package func language() -> String { Locale.preferredLanguages.first ?? "nb" }

  package func utcOffset(time: Date) -> Int32 {
    Int32(TimeZone.autoupdatingCurrent.secondsFromGMT(for: time))
  }
}
