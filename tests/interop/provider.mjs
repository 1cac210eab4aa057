// A certified OpenID provider with BankID's or Vipps's claims, where one person always consents.
// Usage: node provider.mjs bankid|vipps REDIRECT_URI NATIONAL_NUMBER. It prints its issuer.
import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";

const [kind, redirectUri, nationalNumber] = process.argv.slice(2);
const announce = console.log;
console.info = console.warn = () => {};

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
// Vipps's issuer ends in a slash.
const issuer = `http://127.0.0.1:${server.address().port}${kind === "vipps" ? "/" : ""}`;

const names = ["name", "given_name", "family_name"];
const profiles = {
  bankid: {
    claims: { openid: ["sub", "bankid_altsub", "acr", "amr"], profile: names, nnin: ["nnin"] },
    acr: "urn:bankid:bid;LOA=4",
    // BankID's own subject is not stable.
    subject: () => crypto.randomUUID(),
  },
  vipps: {
    claims: { openid: ["sub"], name: names, phoneNumber: ["phone_number"], nin: ["nin"] },
    subject: () => "c06c4afe-d9e1-4c5d-939a-177d752a0944",
  },
};
const { claims, acr, subject } = profiles[kind];
const person = {
  bankid_altsub: "9578-6000-4-100001",
  name: "Ola Hansen",
  given_name: "Ola",
  family_name: "Hansen",
  phone_number: "4741234567",
  nnin: nationalNumber,
  nin: nationalNumber,
};

const { privateKey } = await generateKeyPair("RS256", { extractable: true });
const provider = new Provider(issuer, {
  clients: [{ client_id: "meander", client_secret: "secret", redirect_uris: [redirectUri] }],
  jwks: { keys: [await exportJWK(privateKey)] },
  claims,
  acrValues: acr ? [acr] : [],
  pkce: { required: () => true },
  features: { devInteractions: { enabled: false } },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...person }) }),
});

const serveProvider = provider.callback();
server.on("request", async (request, response) => {
  if (!request.url.startsWith("/interaction/")) {
    return serveProvider(request, response);
  }
  const { params } = await provider.interactionDetails(request, response);
  const accountId = subject();
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId, acr }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
});
announce(issuer);
