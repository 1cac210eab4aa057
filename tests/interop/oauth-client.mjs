// Signs in, and from there uses only the standards: discovery, refresh and a DPoP-bound call.
// Usage: node oauth-client.mjs SERVER EMAIL PASSWORD
import { SignJWT, exportJWK } from "jose";
import * as oauth from "oauth4webapi";

const [server, email, password] = process.argv.slice(2);
const keys = await oauth.generateKeyPair("ES256");

const sessions = new URL("/v1/sessions", server);
const proof = await new SignJWT({ htm: "POST", htu: sessions.href })
  .setProtectedHeader({ typ: "dpop+jwt", alg: "ES256", jwk: await exportJWK(keys.publicKey) })
  .setJti(crypto.randomUUID())
  .setIssuedAt()
  .sign(keys.privateKey);
const signedIn = await fetch(sessions, {
  method: "POST",
  headers: { "content-type": "application/json", dpop: proof },
  body: JSON.stringify({ credential: { kind: "password", email, password }, device_name: "Node" }),
}).then((reply) => reply.json());

const issuer = new URL(server);
const client = { client_id: "meander" };
const options = { [oauth.allowInsecureRequests]: true, DPoP: oauth.DPoP(client, keys) };
const discovered = await oauth.discoveryRequest(issuer, { ...options, algorithm: "oauth2" });
const metadata = await oauth.processDiscoveryResponse(issuer, discovered);
const refreshed = await oauth.refreshTokenGrantRequest(
  metadata,
  client,
  oauth.None(),
  signedIn.refresh_token,
  options,
);
const { access_token: token } = await oauth.processRefreshTokenResponse(metadata, client, refreshed);
const me = await oauth.protectedResourceRequest(
  token,
  "GET",
  new URL("/v1/me", server),
  undefined,
  undefined,
  options,
);
console.log(await me.text());
