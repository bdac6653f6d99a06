import { afterAll, describe, expect } from "bun:test";
import { basename } from "node:path";
import { VERSION } from "../../../src/base/version.ts";
import { builtExecutable } from "../../support/executable.ts";
import { flashedCard, offer } from "../card.ts";
import { powerOn, story } from "../pi.ts";
import { lacksRig } from "../rig/rig.ts";
import { moveIn, savedState } from "../saved-state.ts";

const executable = async () => Bun.file(await builtExecutable("arm64"));

const BAD_UPDATES = [
  ["crashes at start", "91.0.0", async () => (await executable()).slice(0, 1 << 20).bytes(), /It crashed \(signal/],
  ["is not an executable", "92.0.0", () => "<html>Not found</html>\n", /It is not an executable/],
  ["fails its own test", "93.0.0", async () => (await executable()).bytes(), `It holds version ${VERSION}`],
  ["hangs", "94.0.0", () => "#!/bin/sh\nexec sleep infinity\n", /It did not get ready in 300 seconds/],
];

describe.skipIf(lacksRig())("a card as it was baked, with no microphone or network", () => {
  const step = story();
  let pi = null;
  let token = null;
  let saved = null;
  afterAll(() => pi?.cutPower());

  step("gets READY", async () => {
    pi = await powerOn(await flashedCard());
    await pi.logs(/Started pika.service/);
    await pi.shows("No microphone", "No network");
    token = await moveIn(pi);
    await pi.api("POST /api/tell", token, { text: "set a timer for nine hours" });
    saved = await savedState(pi, token);
    expect(saved.timers).toEqual([9 * 3600]);
  });

  for (const [fault, version, program, reason] of BAD_UPDATES) {
    step(`goes back from an update that ${fault}`, async () => {
      const { bundle } = await offer(pi, version, await program());
      expect(await pi.run(`pika update apply - <releases/${basename(bundle)}`)).toContain(`${version} is installed`);
      expect(await pi.logs(/Going back.*\n/, 420)).toMatch(reason);
      await pi.logs(/Started pika.service/);
      await pi.shows("Update undone", `${version} failed.`);
      expect(await savedState(pi, token)).toEqual(saved);
      expect(await pi.api("POST /api/update/install", token)).toMatchObject({ outcome: "held_back", version });
      expect(await pi.api("GET /api/state", token)).toMatchObject({ version: VERSION, state: "READY" });
    });
  }

  step("feeds the watchdog while it responds, and is restarted when it does not", async () => {
    const property = (name) => pi.run(`systemctl show --property=${name} --value pika`);
    const main = await property("MainPID");
    await pi.run("sleep 75");
    expect(await property("MainPID")).toBe(main);

    await pi.run(`kill -STOP ${main}`);
    await pi.logs(/Watchdog timeout/);
    await pi.logs(/Started pika.service/);
    expect(await property("MainPID")).not.toBe(main);
    expect(await savedState(pi, token)).toEqual(saved);
  });
});
