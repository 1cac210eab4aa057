// Drives Chromium by what a person sees: labels, buttons and links. Every page that it reaches is
// checked by axe-core, and at the width that 400% zoom leaves. MEANDER_SCREENSHOTS names a folder for pictures.
import assert from "node:assert/strict";
import axe from "axe-core";
import puppeteer from "puppeteer-core";

const WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
const checked = new Set();
const fileName = (text) => text.replace(/\W+/g, "-").slice(0, 80);

export const chromium = await puppeteer.launch({ executablePath: "/usr/bin/chromium", args: ["--no-sandbox"] });

export async function open({ script = true, keyboard = false } = {}) {
  const page = await (await chromium.createBrowserContext()).newPage();
  await page.setJavaScriptEnabled(script);
  await page.setExtraHTTPHeaders({ "accept-language": "en" });
  await page.setViewport({ width: 1200, height: 750 });
  page.on("console", (line) => assert.doesNotMatch(line.text(), /Content Security Policy/));

  // By the whole of its accessible name, or else by how a link's or a button's text begins.
  async function find(name) {
    const whole = await page.$(`::-p-aria([name="${name}"]):is(a, button, input, select)`);
    const begun = await page.evaluateHandle((start) => {
      const all = document.querySelectorAll("main :is(a, button, summary)");
      return [...all].find((it) => it.checkVisibility() && it.textContent.startsWith(start));
    }, name);
    return whole ?? begun.asElement() ?? assert.fail(`no "${name}" on ${page.url()}: ${await text()}`);
  }

  async function focus(name) {
    const element = name.startsWith("#") ? await page.$(name) : await find(name);
    if (!keyboard) return element.focus().then(() => element);
    for (let presses = 0; !(await element.evaluate((it) => it === document.activeElement)); presses++) {
      assert.ok(presses < 150, `Tab never reaches "${name}"`);
      await page.keyboard.press("Tab");
    }
    return element;
  }

  const text = () => page.$eval("main", (main) => main.innerText);

  async function audit() {
    const language = await page.$eval("html", (it) => it.lang);
    const state = `${language} ${await page.title()} ${(await page.$$(".problem")).length}`;
    if (!script || checked.has(state)) return;
    checked.add(state);
    await page.evaluate(axe.source);
    for (const [width, scheme] of [[320, "dark"], [1200, "light"]]) {
      await page.setViewport({ width, height: 750 });
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      const { violations } = await page.evaluate((tags) => window.axe.run({ runOnly: tags }), WCAG);
      assert.deepEqual(violations.map((it) => `${state}: ${it.id} ${it.nodes[0].html}`), []);
      const fits = await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth);
      assert.ok(fits, `${state} scrolls sideways`);
      const folder = process.env.MEANDER_SCREENSHOTS;
      if (folder) await page.screenshot({ path: `${folder}/${width}-${fileName(state)}.png`, fullPage: true });
    }
  }

  return {
    page,
    find,
    async go(url, until) {
      await page.goto(url);
      if (until) await page.waitForSelector(until);
      await audit();
    },
    async fill(values) {
      for (const [name, value] of Object.entries(values)) {
        const element = await focus(name);
        if (value === true) await page.keyboard.press("Space");
        else if (/^\d{4}-/.test(value)) await element.evaluate((it, date) => (it.value = date), value);
        else await element.evaluate((it) => it.select?.()).then(() => page.keyboard.type(value));
      }
    },
    async unfold(name) {
      await focus(name);
      await page.keyboard.press("Enter");
    },
    // Searches for a unit in the picker of that field, and takes the one that is meant.
    async pick(field, typed, label) {
      await this.fill({ [`#${field}_search`]: typed });
      await Promise.all([script || page.waitForNavigation(), page.keyboard.press("Enter")]);
      await page.waitForSelector(`.ticked ::-p-text("${label}")`);
    },
    async download(name) {
      await focus(name);
      const isFile = (reply) => reply.headers()["content-disposition"];
      const [reply] = await Promise.all([page.waitForResponse(isFile), page.keyboard.press("Enter")]);
      return isFile(reply);
    },
    async press(name, expected) {
      await focus(name);
      await Promise.all([page.waitForNavigation(), page.keyboard.press("Enter")]);
      await audit();
      if (expected) assert.match(await text(), expected);
    },
  };
}
