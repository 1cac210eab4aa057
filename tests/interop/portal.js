// Does every task of the portal, in Chromium.
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { writeFileSync } from "node:fs";
import { chromium, open } from "./browser.js";

const { server, password, invitation, now, folder } = JSON.parse(process.argv[2]);
const DONE = /That is done/;

async function signIn(tab, name, secret = password) {
  await tab.go(`${server}admin`);
  await tab.fill({ "Email address": `${name}@example.org`, Password: secret });
  await tab.press("Sign in");
  return tab;
}

async function upload(tab, rows, expected) {
  writeFileSync(`${folder}/roster.csv`, `Navn;E-post;Tlf (forelder)\n${rows}\n`);
  await tab.press("Import and export");
  await (await tab.page.$("#file")).uploadFile(`${folder}/roster.csv`);
  await tab.press("Preview", expected);
}

async function showMember(tab, name) {
  await tab.press("Members");
  await tab.fill({ Search: name });
  await tab.press("Show");
  await tab.press(name);
}

async function mainTasks(tab, name, email) {
  await upload(tab, `${name};${email};41234567`, /1 will be invited/);
  await tab.press("Import", DONE);
  await showMember(tab, name);
  await tab.fill({ Role: "Coordinator" });
  await tab.press("Save the role", /the role of coordinator/);
  await tab.press("Deactivate", /assignments are deleted/);
  await tab.press("Yes, do it", /Deactivated/);
}

async function firstDayByKeyboard() {
  const tab = await open({ keyboard: true });
  await tab.go(invitation);
  await tab.fill({ Password: "kort" });
  await tab.press("Accept the invitation", /password/i);
  await tab.fill({ Password: "multer og krem på fjellet" });
  await tab.press("Accept the invitation", /Done/);
  await mainTasks(await signIn(tab, "hilde", "multer og krem på fjellet"), "Gro Berg", "gro@example.org");
  return tab;
}

async function everyOtherTask(tab) {
  await tab.press("Erase the record");
  await tab.press("Yes, do it", DONE);
  await tab.press("Associations");
  for (const [name, expected] of [["Bergen", DONE], ["bergen", /has a unit/]]) {
    await tab.fill({ Name: name });
    await tab.press("Add", expected);
  }
  await tab.fill({ "New name": "Bergen sentrum" });
  await tab.press("Rename", /Bergen sentrum/);

  await tab.press("Invite");
  await tab.fill({ "First name": "Per", "Last name": "Lie", "Email address": "per@" });
  await tab.press("Send the invitation");
  assert.equal(await tab.page.$eval("[aria-invalid]", (it) => it.value + it.form.first_name.value), "per@Per");
  await tab.fill({ "Email address": "per@example.org" });
  await tab.press("Send the invitation", DONE);
  await showMember(tab, "Per Lie");
  await tab.press("Send the invitation again", DONE);
  await upload(tab, "Ola Hansen;ola;", /Mend these lines/);

  await showMember(tab, "Kari Nordmann");
  await tab.fill({ Role: "Coordinator" });
  await tab.press("Save the role", /Only peer mentors have assignments/);
  await tab.press("Cancel");
  await tab.fill({ "Valid through": new Date((now + 86400 * 5) * 1000).toISOString().slice(0, 10) });
  for (const step of ["Save the date", "Pause", "End the pause"]) await tab.press(step, DONE);
  for (const step of ["Sign out Meander", "Put on hold"]) {
    await tab.press(step).then(() => tab.press("Yes, do it", DONE));
  }
  await tab.press("Lift the hold", DONE);
  await tab.fill({ "New email address": "kari@example.org" });
  await tab.press("Send a link there", DONE);
  await tab.press("Overview", /30 days\s+Kari Nordmann/);
  await tab.press("Members");
  await tab.press("Next page", /Aasen/);

  await tab.press("Settings");
  await tab.fill({ "The helper's email address": "support@example.org", "Last day": "2099-01-01" });
  await tab.press("Grant access", /2 Jan 2099, 00:00/);
  await tab.press("End the access", DONE);
  await tab.fill({ "Days that an assignment is kept": "90" });
  await tab.press("Save", /older than 90 days/);
  await tab.press("Yes, do it", DONE);
  await tab.press("Log");
  await tab.fill({ "The person's email": "mentor@example.org" });
  await tab.press("Show", /Hilde Hansen paused Kari Nordmann/);
  await tab.press("Bokmål", /satte Kari Nordmann på pause/);
  await tab.press("English");
  await tab.press("Import and export");
  const [reply] = await Promise.all([
    tab.page.waitForResponse((it) => it.url().includes("export")),
    (await tab.find("Download CSV")).click(),
  ]);
  assert.match(reply.headers()["content-disposition"], /members.csv/);
}

function oneTimeCode(secret) {
  const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
  const bits = [...secret].map((it) => alphabet.indexOf(it).toString(2).padStart(5, "0")).join("");
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(now / 30)));
  const mac = createHmac("sha1", Buffer.from(bits.match(/.{8}/g).map((it) => parseInt(it, 2)))).update(step).digest();
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

async function secondFactors(tab) {
  const device = await tab.page.createCDPSession();
  await device.send("WebAuthn.enable");
  const options = {
    protocol: "ctap2", transport: "internal", hasResidentKey: true, hasUserVerification: true, isUserVerified: true,
  };
  await device.send("WebAuthn.addVirtualAuthenticator", { options });
  await tab.press("Settings");
  await tab.fill({ "Admins must use a passkey, BankID or a one-time code": true });
  await tab.press("Save", /requires a second factor/);
  await tab.press("Set up one-time codes");
  await tab.fill({ "The code that the app shows": oneTimeCode(await tab.page.$eval("#secret", (it) => it.innerText)) });
  await tab.press("Confirm", /Recovery codes/);
  await tab.press("Your sign-in");
  await tab.press("Add a passkey", /Remove Portal/);
  await tab.press("Sign out");
  await tab.press("Passkey", /What needs attention/);
}

async function platformAndOwnAccount() {
  const tab = await signIn(await open(), "support", "feil passord");
  await tab.fill({ Password: password });
  await tab.press("Sign in");
  await tab.fill({
    "The organisation's name": "Skogvenner", "First name": "Liv", "Last name": "Moen",
    "Email address": "liv@example.org",
  });
  await tab.press("Create and invite", /Skogvenner/);
  await tab.press("Accounts");
  await tab.fill({ "The account's email address": "outsider@example.org", Reason: "Misbruk" });
  await tab.press("Hold the account");
  await tab.press("Yes, do it", DONE);
  await tab.press("Organisations");
  await tab.press("Viddevenner");
  await tab.press("Members", /did not work/);
  await tab.press("Sign out");
  await tab.press("Forgotten your password?");
  await tab.fill({ "Email address": "coordinator@example.org" });
  await tab.press("Send me a link", /on its way/);
  await signIn(tab, "coordinator");
  await tab.go(`${server}account`);
  await tab.press("Erase my account");
  await tab.fill({
    "I want to erase the account for good": true, "Email address": "coordinator@example.org", Password: password,
  });
  await tab.press("Erase my account", /is erased/);
}

try {
  await mainTasks(await signIn(await open({ script: false }), "admin"), "Åse Vold", "ase@example.org");
  const hilde = await firstDayByKeyboard();
  await everyOtherTask(hilde);
  await secondFactors(hilde);
  await platformAndOwnAccount();
} finally {
  await chromium.close();
}
