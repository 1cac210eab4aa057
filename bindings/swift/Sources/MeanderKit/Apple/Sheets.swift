#if canImport(UIKit)
  import AuthenticationServices
  import UIKit

  @available(iOSApplicationExtension, unavailable)
  extension Meander {
    /// Opens BankID or Vipps in the system's web sheet, and signs in, or does what the request's `purpose` says.
    /// `returnTo` must have the app's own scheme.
    ///
    /// Also pass each URL from `onOpenURL` to `openLink`. The provider's app may come back that way, or
    /// after iOS has ended this one.
    @MainActor
    public func signInWithProvider(request: ProviderRequest) async throws {
      let url = try await beginProviderSignIn(request: request)
      try await openSheet(url, scheme: request.returnTo.scheme)
    }

    @MainActor
    func openSheet(_ url: URL, scheme: String?) async throws {
      if let redirect = try await browse(url, scheme: scheme) {
        try await finishProviderSignIn(redirect: redirect)
      }
    }

    /// The redirect, or none if it came to the app another way.
    @MainActor
    package func browse(_ url: URL, scheme: String?) async throws -> URL? {
      let sheet = Sheet()
      // A return from the provider's app does not close the sheet, so the sign-in that it brings must.
      let finished = finishedFlows
      let closing = Task { for await outcome in finished { sheet.dismiss(outcome) } }
      defer { closing.cancel() }
      return try await sheet.browse(url, scheme: scheme)
    }

    /// Signs in by any of the person's passkeys.
    @MainActor
    public func signInWithPasskey() async throws {
      let challenge = try await beginPasskeySignIn()
      try await finishPasskeySignIn(challengeId: challenge.id, credentialJson: answer(challenge))
    }

    /// Accepts an invitation as the owner of one of the phone's passkeys, and signs in.
    @MainActor
    public func acceptInvitationWithPasskey(link: String) async throws {
      let challenge = try await beginPasskeySignIn()
      try await acceptInvitationWithPasskey(
        link: link, challengeId: challenge.id, credentialJson: answer(challenge))
    }

    /// Erases the account for good, once a passkey has shown whose it is.
    @MainActor
    public func eraseAccountWithPasskey() async throws {
      let challenge = try await beginPasskeySignIn()
      try await eraseAccountWithPasskey(
        challengeId: challenge.id, credentialJson: answer(challenge))
    }

    /// Makes a passkey for the open account.
    @MainActor
    public func addPasskey(name: String) async throws {
      let challenge = try await beginPasskeyRegistration()
      try await finishPasskeyRegistration(
        challengeId: challenge.id, credentialJson: makePasskey(challenge), name: name)
    }

    @MainActor
    package func answer(_ challenge: PasskeyChallenge) async throws -> String {
      let options = try WebAuthn.Options(challenge)
      let request = ASAuthorizationPlatformPublicKeyCredentialProvider(
        relyingPartyIdentifier: options.relyingParty
      )
      .createCredentialAssertionRequest(challenge: WebAuthn.decode(options.challenge))
      request.userVerificationPreference = .required
      return try await Sheet().authorize(request)
    }

    @MainActor
    package func makePasskey(_ challenge: PasskeyChallenge) async throws -> String {
      let options = try WebAuthn.Options(challenge)
      let request = ASAuthorizationPlatformPublicKeyCredentialProvider(
        relyingPartyIdentifier: options.relyingParty
      )
      .createCredentialRegistrationRequest(
        challenge: WebAuthn.decode(options.challenge), name: options.user?.name ?? "",
        userID: WebAuthn.decode(options.user?.id ?? ""))
      // Without the list, iOS overwrites a passkey that the server goes on listing.
      if #available(iOS 17.4, *) {
        request.excludedCredentials = (options.excludeCredentials ?? []).map {
          ASAuthorizationPlatformPublicKeyCredentialDescriptor(credentialID: WebAuthn.decode($0.id))
        }
      }
      request.userVerificationPreference = .required
      return try await Sheet().authorize(request)
    }
  }

  /// Shows one of the system's sign-in sheets, and waits for it to close.
  @available(iOSApplicationExtension, unavailable)
  @MainActor
  private final class Sheet: NSObject {
    private var shown: AnyObject?
    private var waiting: CheckedContinuation<String, any Error>?

    /// iOS refuses to show a sheet from a scene in the background.
    private var window: ASPresentationAnchor {
      let scenes = UIApplication.shared.connectedScenes.compactMap { $0 as? UIWindowScene }
      let scene =
        scenes.first { $0.activationState == .foregroundActive }
        ?? scenes.first { $0.activationState == .foregroundInactive }
      return scene?.keyWindow ?? ASPresentationAnchor()
    }

    /// The redirect, or none if the flow was finished from outside the sheet.
    func browse(_ url: URL, scheme: String?) async throws -> URL? {
      let redirect: String = try await withCheckedThrowingContinuation { continuation in
        waiting = continuation
        let session = ASWebAuthenticationSession(url: url, callbackURLScheme: scheme) {
          @Sendable redirect, error in
          let failure = AppleStatus.ofWebSheet((error as NSError?)?.code)
          Task { @MainActor in
            self.close(redirect.map { .success($0.absoluteString) } ?? .failure(failure))
          }
        }
        session.presentationContextProvider = self
        session.prefersEphemeralWebBrowserSession = true
        shown = session
        if !session.start() { close(.failure(AppleStatus.ofWebSheet(nil))) }
      }
      return redirect.isEmpty ? nil : URL(lenient: redirect)
    }

    func dismiss(_ failure: MeanderError?) {
      let session = shown as? ASWebAuthenticationSession
      close(failure.map { .failure($0) } ?? .success(""))
      session?.cancel()
    }

    func authorize(_ request: ASAuthorizationRequest) async throws -> String {
      try await withCheckedThrowingContinuation { continuation in
        waiting = continuation
        let controller = ASAuthorizationController(authorizationRequests: [request])
        controller.delegate = self
        controller.presentationContextProvider = self
        shown = controller
        controller.performRequests()
      }
    }

    private func close(_ outcome: Result<String, any Error>) {
      waiting?.resume(with: outcome)
      (waiting, shown) = (nil, nil)
    }
  }

  @available(iOSApplicationExtension, unavailable)
  extension Sheet: ASWebAuthenticationPresentationContextProviding,
    ASAuthorizationControllerPresentationContextProviding
  {
    func presentationAnchor(for session: ASWebAuthenticationSession) -> ASPresentationAnchor {
      window
    }

    func presentationAnchor(for controller: ASAuthorizationController) -> ASPresentationAnchor {
      window
    }
  }

  @available(iOSApplicationExtension, unavailable)
  extension Sheet: ASAuthorizationControllerDelegate {
    func authorizationController(
      controller: ASAuthorizationController, didCompleteWithAuthorization result: ASAuthorization
    ) {
      close(Result { try Self.json(of: result.credential) })
    }

    func authorizationController(
      controller: ASAuthorizationController, didCompleteWithError error: any Error
    ) {
      let isCancelled = (error as? ASAuthorizationError)?.code == .canceled
      close(
        .failure(
          isCancelled ? MeanderError.SignInCancelled : MeanderError.SignInRejected(fault: .unknown))
      )
    }

    private static func json(of credential: any ASAuthorizationCredential) throws -> String {
      switch credential {
      case let made as ASAuthorizationPlatformPublicKeyCredentialRegistration:
        let response = [
          "clientDataJSON": made.rawClientDataJSON,
          "attestationObject": made.rawAttestationObject ?? Data(),
        ]
        return try WebAuthn.credential(id: made.credentialID, response: response)
      case let signed as ASAuthorizationPlatformPublicKeyCredentialAssertion:
        let response: [String: Data] = [
          "clientDataJSON": signed.rawClientDataJSON,
          "authenticatorData": signed.rawAuthenticatorData,
          "signature": signed.signature, "userHandle": signed.userID,
        ]
        return try WebAuthn.credential(id: signed.credentialID, response: response)
      default:
        throw MeanderError.SignInRejected(fault: .unknown)
      }
    }
  }
#endif
