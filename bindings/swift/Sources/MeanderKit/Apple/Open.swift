#if os(iOS)
  import OSLog
  import UIKit

  extension Meander {
    /// Opens what the device holds, with the Keychain, the Secure Enclave and Face ID or Touch ID.
    ///
    /// It needs no network. Before the phone's first unlock it throws, and can be tried again.
    @MainActor
    public static func open(server: URL, configure: (inout Options) -> Void = { _ in }) async throws
      -> Meander
    {
      var options = try Options(server: server, folder: storeFolder())
      options.deviceName = UIDevice.current.model
      configure(&options)
      let platform = Platform(
        secrets: Keychain(), keys: EnclaveKeys.ifPresent, biometrics: BiometricItem(),
        log: SystemLog())
      let meander = try await open(options: options, platform: platform)
      let lifecycle = Lifecycle(meander)
      meander.companions.withLock { $0.append(lifecycle) }
      return meander
    }

    /// In Application Support, so outside any app group, and left out of backups.
    private static func storeFolder() throws -> URL {
      var folder = URL.applicationSupportDirectory.appending(path: "Meander")
      // `complete` would break a sync ten seconds after the screen locks.
      let protection = [
        FileAttributeKey.protectionKey: FileProtectionType.completeUntilFirstUserAuthentication
      ]
      var values = URLResourceValues()
      values.isExcludedFromBackup = true
      do {
        try FileManager.default.createDirectory(
          at: folder, withIntermediateDirectories: true, attributes: protection)
        try folder.setResourceValues(values)
      } catch {
        throw MeanderError.Storage(detail: "no folder: Foundation code \((error as NSError).code)")
      }
      return folder
    }
  }

  private final class SystemLog: LogSink {
    func log(level: LogLevel, line: String) {
      Logger(subsystem: "no.meander", category: "identity").log(
        level: level == .info ? .info : .error, "\(line, privacy: .public)")
    }
  }
#endif
