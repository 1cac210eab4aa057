#if canImport(UIKit)
  import CFNetwork
  import Foundation
  import OSLog

  /// What the client is given of this phone. It waits for the disk, so it stays off the main actor.
  enum PhoneServices {
    static func prepare(server: URL, appGroup: String?) async throws -> (Options, Platform) {
      let options = try Options(server: server, folder: storeFolder(appGroup: appGroup))
      if let appGroup { try Keychain.share(with: appGroup) }
      let platform = Platform(
        secrets: Keychain(appGroup: appGroup), keys: EnclaveKeys.ifPresent,
        biometrics: BiometricItem(),
        log: SystemLog(), proxies: SystemProxies())
      return (options, platform)
    }

    /// Left out of backups. A store that the app had before it took up a group moves there.
    private static func storeFolder(appGroup: String?) throws -> URL {
      let files = FileManager.default
      let own = URL.applicationSupportDirectory.appending(path: "Meander")
      var folder = own
      if let appGroup {
        guard let shared = files.containerURL(forSecurityApplicationGroupIdentifier: appGroup)
        else {
          throw MeanderError.InvalidArgument(
            detail: "the app's entitlements lack this app group", problem: nil)
        }
        folder = shared.appending(path: "Meander")
      }
      // `complete` would break a sync ten seconds after the screen locks.
      let protection = [
        FileAttributeKey.protectionKey: FileProtectionType.completeUntilFirstUserAuthentication
      ]
      var values = URLResourceValues()
      values.isExcludedFromBackup = true
      do {
        if files.fileExists(atPath: own.path)
          && !files.fileExists(atPath: folder.appending(path: "registry.db").path) && folder != own
        {
          try? files.removeItem(at: folder)
          try files.moveItem(at: own, to: folder)
        }
        try files.createDirectory(
          at: folder, withIntermediateDirectories: true, attributes: protection)
        try folder.setResourceValues(values)
      } catch {
        throw MeanderError.Storage(detail: "no folder: Foundation code \((error as NSError).code)")
      }
      return folder
    }
  }

  /// A proxy that is set by hand or by a profile. A script that chooses one is not run.
  final class SystemProxies: ProxyFinder {
    func proxyFor(origin: String) -> String? {
      guard let url = URL(string: origin),
        let settings = CFNetworkCopySystemProxySettings()?.takeRetainedValue(),
        let proxies = CFNetworkCopyProxiesForURL(url as CFURL, settings).takeRetainedValue()
          as? [[CFString: Any]],
        let proxy = proxies.first, proxy[kCFProxyTypeKey] as? String != kCFProxyTypeSOCKS as String,
        let host = proxy[kCFProxyHostNameKey] as? String,
        let port = proxy[kCFProxyPortNumberKey] as? Int
      else { return nil }
      return "http://\(host):\(port)"
    }
  }

  private final class SystemLog: LogSink {
    func log(level: LogLevel, line: String) {
      Logger(subsystem: "no.meander", category: "identity").log(
        level: level == .info ? .info : .error, "\(line, privacy: .public)")
    }
  }
#endif
