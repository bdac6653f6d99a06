import { expect, test } from "bun:test";
import { launchChromium, openPage } from "../console/support.ts";
import { lacks } from "../support/basics.ts";
import { calling } from "../support/chat-server.ts";
import { FILM, startAgent } from "./support.ts";

const { app, url, script, say } = await startAgent();

test.skipIf(lacks("chromium"))(
  "a card shows the calls and what was sent, and saves the lesson, on a phone",
  async () => {
    const dim = ["set_brightness", { targets: ["Corner Lamp"], percent: 20 }];
    script(calling(["turn_on", { targets: ["<b>Toaster</b>"] }]), calling(dim), "Enjoy!");
    await say(FILM);
    await using browser = await launchChromium();
    const { page, errors } = await openPage(browser, `${url}/#requests`, { viewport: { width: 375, height: 800 } });
    await page.getByText("There is no device called <b>Toaster</b>.").waitFor();
    await page.getByRole("button", { name: "What was sent" }).click();
    expect(await page.locator(".sent pre").first().textContent()).toContain(FILM);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
    await page.getByRole("button", { name: "Remember this" }).click();
    await page.getByText("From now on").waitFor();
    expect([app.settings().lessons, errors]).toEqual([[{ sentence: FILM, means: "set Corner Lamp to 20%" }], []]);
  },
);
