@_exported import UIKit

public typealias ASPresentationAnchor = UIWindow

@MainActor
public protocol ASWebAuthenticationPresentationContextProviding: NSObjectProtocol {
  func presentationAnchor(for session: ASWebAuthenticationSession) -> ASPresentationAnchor
}

open class ASWebAuthenticationSession: NSObject {
  nonisolated(unsafe) public static var standInShown: ASWebAuthenticationSession?
  public let standInCompletion: (URL?, (any Error)?) -> Void
  open weak var presentationContextProvider: (any ASWebAuthenticationPresentationContextProviding)?
  open var prefersEphemeralWebBrowserSession = false

  public init(
    url: URL, callbackURLScheme: String?, completionHandler: @escaping (URL?, (any Error)?) -> Void
  ) {
    standInCompletion = completionHandler
  }

  @discardableResult
  open func start() -> Bool {
    Self.standInShown = self
    return true
  }

  open func cancel() { Self.standInShown = nil }
}

public struct ASAuthorizationError: Error {
  public enum Code: Sendable {
    case unknown, canceled
  }

  public let code: Code

  public init(_ code: Code) { self.code = code }
}

public protocol ASAuthorizationCredential: NSObjectProtocol {}

open class ASAuthorization: NSObject {
  public let credential: any ASAuthorizationCredential =
    ASAuthorizationPlatformPublicKeyCredentialAssertion()
}

open class ASAuthorizationPlatformPublicKeyCredentialRegistration: NSObject,
  ASAuthorizationCredential
{
  public let credentialID = Data()
  public let rawClientDataJSON = Data()
  public let rawAttestationObject: Data? = nil
}

open class ASAuthorizationPlatformPublicKeyCredentialAssertion: NSObject, ASAuthorizationCredential
{
  public let credentialID = Data()
  public let rawClientDataJSON = Data()
  public let rawAuthenticatorData: Data! = Data()
  public let signature: Data! = Data()
  public let userID: Data! = Data()
}

public enum ASAuthorizationPublicKeyCredentialUserVerificationPreference: Sendable {
  case preferred, required
}

open class ASAuthorizationRequest: NSObject {}

open class ASAuthorizationPlatformPublicKeyCredentialAssertionRequest: ASAuthorizationRequest {
  open var userVerificationPreference = ASAuthorizationPublicKeyCredentialUserVerificationPreference
    .preferred
}

open class ASAuthorizationPlatformPublicKeyCredentialDescriptor: NSObject {
  public let credentialID: Data

  public init(credentialID: Data) { self.credentialID = credentialID }
}

open class ASAuthorizationPlatformPublicKeyCredentialRegistrationRequest: ASAuthorizationRequest {
  open var userVerificationPreference = ASAuthorizationPublicKeyCredentialUserVerificationPreference
    .preferred
  open var excludedCredentials: [ASAuthorizationPlatformPublicKeyCredentialDescriptor]?
}

open class ASAuthorizationPlatformPublicKeyCredentialProvider: NSObject {
  public init(relyingPartyIdentifier: String) {}

  open func createCredentialAssertionRequest(challenge: Data)
    -> ASAuthorizationPlatformPublicKeyCredentialAssertionRequest
  { .init() }

  open func createCredentialRegistrationRequest(challenge: Data, name: String, userID: Data)
    -> ASAuthorizationPlatformPublicKeyCredentialRegistrationRequest
  { .init() }
}

@MainActor
public protocol ASAuthorizationControllerDelegate: NSObjectProtocol {
  func authorizationController(
    controller: ASAuthorizationController,
    didCompleteWithAuthorization authorization: ASAuthorization)
  func authorizationController(
    controller: ASAuthorizationController, didCompleteWithError error: any Error)
}

@MainActor
public protocol ASAuthorizationControllerPresentationContextProviding: NSObjectProtocol {
  func presentationAnchor(for controller: ASAuthorizationController) -> ASPresentationAnchor
}

open class ASAuthorizationController: NSObject {
  open weak var delegate: (any ASAuthorizationControllerDelegate)?
  open weak var presentationContextProvider:
    (any ASAuthorizationControllerPresentationContextProviding)?

  public init(authorizationRequests: [ASAuthorizationRequest]) {}

  open func performRequests() {}
}
