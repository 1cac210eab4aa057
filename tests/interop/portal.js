// Does every task of the portal in Chromium, by keyboard alone, and the main ones with script off too.
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { writeFileSync } from "node:fs";
import { chromium, open } from "./browser.js";

const { server, password, invitation, otherInvitation, now, folder } = JSON.parse(process.argv[2]);
const HILDES = "multer og krem på fjellet";
const LONG = "Anne-Margrethe Wilhelmine Christiansdatter Brandtzæg-Gyldenløvesverdstrømsnes";
const inDays = (days) => new Date((now + 86400 * days) * 1000).toISOString().slice(0, 10);

async function signIn(tab, name, secret = password) {
  await tab.go(`${server}admin`);
  await tab.fill({ "Email address": `${name}@example.org`, Password: secret });
  await tab.press("Sign in");
  return tab;
}

async function upload(tab, rows, expected) {
  writeFileSync(`${folder}/roster.csv`, `Navn;E-post;Region;Lokallag\n${rows}\n`);
  await tab.press("Import and export");
  await (await tab.page.$("#file")).uploadFile(`${folder}/roster.csv`);
  await tab.press("Preview", expected);
}

async function showMember(tab, name) {
  await tab.press("Members");
  await tab.fill({ Search: name });
  await tab.press("Show");
  await tab.press("#main tbody a");
}

async function take(tab, step, fields, expected) {
  await tab.press(step);
  await tab.fill(fields);
  await tab.press(step, expected);
}

async function mainTasks(tab, name, email) {
  await upload(tab, `${name};${email};Agder;Soldal\nOla Feil;ola;Agder;Soldal`, /1 will be loaded[^]*must be mended/);
  await tab.press("Import", /Invited or loaded: 1/);
  await tab.press("Send the invitations that wait");
  await tab.pick("unit", "soldal agder", "Soldal (Agder)");
  await tab.press("Preview", /People that it changes/);
  await tab.press("Yes, do it", /carried out/);

  await showMember(tab, name);
  await tab.press("Change role or associations");
  await tab.fill({ Role: "Coordinator" });
  await tab.pick("scope", "Trøndelag/", "Trøndelag (region)");
  await tab.press("Change role or associations", /Afterwards[^]*Trøndelag/);
  await tab.press("Yes, do it", /Peer mentor → Coordinator/);

  await tab.press("Members");
  await tab.unfold("More filters");
  await tab.pick("unit", "Oslo/Solvik", "Solvik (Oslo)");
  await tab.press("Show");
  await tab.fill({ "#selection input": true, "With the selected": "Add to" });
  await tab.press("Continue");
  await tab.pick("associations", name === LONG ? "Oslo/Sandvik" : "Oslo/Myrvik", "vik (Oslo)");
  await tab.press("Preview", /Are changed/);
  await tab.press("Yes, do it", /Changed: [1-9]/);
}

async function firstDay() {
  const tab = await open({ keyboard: true });
  await tab.go(otherInvitation, "[type=password]");
  // A second link in the same tab changes only the fragment.
  await tab.go(invitation, "::-p-text(hilde@example.org)");
  await tab.fill({ Password: "kort" });
  await tab.press("Accept the invitation", /password/i);
  await tab.fill({ Password: HILDES });
  await tab.press("Accept the invitation", /Done/);
  await tab.go(`${server}start`);
  await tab.go(invitation, ".problem");
  await mainTasks(await signIn(tab, "hilde", HILDES), LONG, "anne.margrethe.brandtzaeg.gyldenloeve@example.org");
  return tab;
}

async function oneMember(tab) {
  await tab.press("Invite");
  await tab.fill({ "First name": "Per", "Last name": "Lie", "Email address": "per@", "#associations_search": "sol" });
  await tab.page.waitForSelector(".hits input");
  await tab.fill({ "#main .hits input": true });
  await tab.press("Send the invitation");
  assert.equal(await tab.page.$eval("[aria-invalid]", (it) => it.value + it.form.first_name.value), "per@Per");
  await tab.fill({ "Email address": "pre@example.org" });
  await tab.press("Send the invitation", /Per Lie is invited/);
  await showMember(tab, "Per Lie");
  await take(tab, "Correct the details", { "Email address": "per@example.org" }, /per@example.org/);
  await take(tab, "Send the invitation again", {}, /on its way/);
  await take(tab, "Deactivate", {}, /is deactivated/);
  await take(tab, "Invite back", {}, /on its way/);
  await take(tab, "Deactivate", {}, /is deactivated/);
  await take(tab, "Erase the record", {}, /is erased/);

  await showMember(tab, "Kari Nordmann");
  await take(tab, "Set the certificate", { "Valid through": "2001-01-01" }, /The date has passed/);
  await tab.press("Cancel");
  await take(tab, "Set the certificate", { "Valid through": inDays(5) }, /is saved/);
  await take(tab, "Pause", { "Last day (optional)": inDays(3) }, /is paused/);
  await take(tab, "Change the pause", { "Last day (optional)": inDays(4) }, /is saved/);
  await take(tab, "End the pause", {}, /active again/);
  await tab.press("Sign out Meander");
  await tab.press("Sign the phone out", /is signed out/);
  await take(tab, "Mail how to get started", {}, /on its way/);
  await take(tab, "Put on hold", {}, /is on hold/);
  await take(tab, "Lift the hold", {}, /is lifted/);
  await take(tab, "Change the email address", { "New email address": "kari@example.org" }, /is not used yet/);
  await tab.press("Print what", /Print/);
}

async function units(tab) {
  await tab.press("Associations");
  for (const [name, expected] of [["Bergen", /is added/], ["bergen", /already a unit/]]) {
    await tab.fill({ Name: name });
    await tab.press("Add", expected);
  }
  await tab.fill({ Search: "Bergen" });
  await tab.press("Show");
  await tab.press("Bergen");
  await tab.press("Rename");
  await tab.fill({ "New name": "Bergen sentrum og omegn handikapforeningsavdelingslokallag" });
  await tab.press("Save", /is now called/);
  await tab.press("Move to another region");
  await tab.pick("region", "Sørvest", "Sørvest (region)");
  await tab.press("Preview");
  await tab.press("Yes, do it", /is moved/);
  await tab.press("Close");
  await tab.press("Preview", /touches nobody/);
  await tab.press("Cancel");
  await tab.press("Merge into another");
  await tab.pick("into", "Agder/Almdal", "Almdal (Agder)");
  await tab.press("Preview", /Phones follow|touches nobody/);
  await tab.press("Yes, do it", /is merged/);
}

async function organization(tab) {
  await tab.press("Overview", /Lapsed invitations/);
  await tab.press("Invite them again");
  await tab.press("Preview");
  await tab.press("See all", /Page 1 of/);
  await tab.press("Members");
  await tab.press("Continue", /Tick some members/);
  await tab.press("Next page", /Bakken/);
  await upload(tab, "Gro Hansen;gro@example.org;Agder;Ukjent", /no such local association/);
  await tab.unfold("Columns");
  await tab.fill({ "Make the regions and associations that are new": true });
  await tab.press("Import", /nothing is imported yet[^]*Ukjent/);
  await tab.press("Import and export");
  assert.match(await tab.download("Download CSV"), /members.csv/);
  await tab.press("Report");
  await tab.press("Agder", /Almdal/);
  assert.match(await tab.download("Download Excel"), /report.xlsx/);

  await tab.press("Settings");
  await tab.fill({ "The helper's email address": "support@example.org", "Last day": "2099-01-15" });
  await tab.press("Grant access", /through 15 Jan 2099/);
  await tab.press("End the access", /is ended/);
  await tab.fill({ "Days that an assignment is kept": "90" });
  await tab.press("Save", /older than 90 days/);
  await tab.press("Yes, do it", /are saved/);
  await tab.press("Log");
  await tab.fill({ "Name or address": "Kari Nordmann" });
  await tab.press("Show", /Hilde Hansen paused Kari Nordmann/);
}

async function otherLanguages(tab) {
  await showMember(tab, LONG);
  const paths = ["", "/members?search=anne", "/invitations", "/units", "/report", "/settings", "/audit", "/security"];
  paths.push("/agreement");
  const pages = [tab.page.url(), `${tab.page.url()}?step=role`, ...paths.map((it) => `${server}admin${it}`)];
  for (const language of ["Bokmål", "Nynorsk"]) {
    await tab.press(language);
    for (const page of pages) await tab.go(page);
  }
  await tab.press("English");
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
  await tab.press("Add a passkey", /Remove Portal/);
  await tab.press("Set up one-time codes");
  await tab.fill({ "The code that the app shows": oneTimeCode(await tab.page.$eval("#secret", (it) => it.innerText)) });
  await tab.press("Confirm", /Recovery codes/);
  await tab.press("Overview", /How it is going/);
  await tab.press("Sign out");
  await signIn(tab, "hilde", HILDES);
  await tab.press("Sign out");
  await tab.press("Passkey", /How it is going/);
}

async function platformAndOwnAccount() {
  const tab = await signIn(await open({ keyboard: true }), "support", "feil passord");
  await tab.fill({ Password: password });
  await tab.press("Sign in");
  await tab.fill({
    "The organisation's name": "Skogvenner", "First name": "Liv", "Last name": "Moen",
    "Email address": "liv@example.org",
  });
  await tab.press("Create and invite", /Skogvenner is made/);
  await tab.press("Withdraw the invitation", /is withdrawn/);
  await tab.press("Accounts");
  await tab.fill({ "The account's email address": "outsider@example.org", Reason: "Misbruk" });
  await tab.press("Hold the account");
  await tab.press("Yes, do it", /Held accounts\s+Oddvar/);
  await tab.press("Organisations");
  await tab.press("Viddevenner");
  await tab.press("Members", /did not work/);
  await tab.press("Sign out");
  await tab.press("Forgotten your password?");
  await tab.fill({ "Email address": "coordinator@example.org" });
  await tab.press("Send me a link", /on its way/);
  await signIn(tab, "coordinator");
  await tab.go(`${server}finnes-ikke`);
  const own = { "Email address": "coordinator@example.org", Password: password };
  await tab.go(`${server}account`);
  await take(tab, "Fetch my data", own, /is ready/);
  await tab.go(`${server}account`);
  await take(tab, "Erase my account", { "I want to erase the account for good": true, ...own }, /is erased/);
}

try {
  await mainTasks(await signIn(await open({ script: false, keyboard: true }), "admin"), "Åse Vold", "ase@example.org");
  const hilde = await firstDay();
  for (const tasks of [oneMember, units, organization, otherLanguages, secondFactors]) await tasks(hilde);
  await platformAndOwnAccount();
} finally {
  await chromium.close();
}
