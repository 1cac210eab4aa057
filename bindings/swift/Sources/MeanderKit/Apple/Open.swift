#if canImport(UIKit)
  import UIKit

  extension Meander {
    /// Opens what the device holds, with the Keychain, the Secure Enclave and Face ID or Touch ID.
    ///
    /// It needs no network. Before the phone's first unlock it throws, and can be tried again.
    /// With an `appGroup`, the store is where the app's extensions can reach it.
    @available(iOSApplicationExtension, unavailable)
    @MainActor
    public static func open(
      server: URL, appGroup: String? = nil, configure: (inout Options) -> Void = { _ in }
    )
      async throws -> Meander
    {
      var (options, platform) = try await PhoneServices.prepare(server: server, appGroup: appGroup)
      options.deviceName = String(UIDevice.current.name.prefix(80))
      configure(&options)
      let meander = try await open(options: options, platform: platform)
      let lifecycle = Lifecycle(meander)
      meander.companions.withLock { $0.append(lifecycle) }
      return meander
    }

    @MainActor private static var opening: Task<Meander, any Error>?

    /// The app's one client. The first call opens it, and a call after a failure tries again.
    @available(iOSApplicationExtension, unavailable)
    @MainActor
    public static func shared(
      server: URL, appGroup: String? = nil,
      configure: @escaping @MainActor (inout Options) -> Void = { _ in }
    ) async throws -> Meander {
      let task =
        opening ?? Task { try await open(server: server, appGroup: appGroup) { configure(&$0) } }
      opening = task
      do { return try await task.value } catch {
        opening = nil
        throw error
      }
    }

    /// For a notification extension: fetches what a push is about, and lets go of the shared store.
    public static func handlePush(
      payload: [String: String], server: URL, appGroup: String,
      configure: @Sendable (inout Options) -> Void = { _ in }
    ) async throws -> Notice? {
      var (options, platform) = try await PhoneServices.prepare(server: server, appGroup: appGroup)
      configure(&options)
      let core = try await openCore(options: options, platform: platform)
      defer { core.shutDown() }
      return await core.handlePush(payload: payload)
    }

    /// For when `open` keeps failing with `KeystoreUnavailable`, and the person has agreed: removes the
    /// accounts whose secret cannot be read. Returns how many they were.
    @discardableResult
    public static func reset(server: URL, appGroup: String? = nil, discardUnsent: Bool = false)
      async throws -> UInt32
    {
      let (options, platform) = try await PhoneServices.prepare(server: server, appGroup: appGroup)
      return try await resetCore(options: options, platform: platform, discardUnsent: discardUnsent)
    }

    /// Queues the person's picture from any that iOS can show, such as the camera's HEIC.
    public func setAvatar(image: UIImage) async throws {
      // A camera's full size may be past the limits, and is far more than is ever shown.
      let scale = min(1, 1024 / max(image.size.width, image.size.height))
      let size = CGSize(width: image.size.width * scale, height: image.size.height * scale)
      guard let jpeg = image.preparingThumbnail(of: size)?.jpegData(compressionQuality: 0.8) else {
        throw MeanderError.InvalidPicture
      }
      try await setAvatar(picture: jpeg)
    }
  }
#endif
