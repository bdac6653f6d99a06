import { afterAll, describe, expect } from "bun:test";
import { VERSION } from "../../../src/base/version.ts";
import { debianStandIn, payloadOf, putOnLargerCard } from "../card.ts";
import { powerOn, story } from "../pi.ts";
import { lacksRig } from "../rig/rig.ts";
import { moveIn, savedState } from "../saved-state.ts";

const INSTALL = "chmod +x pika; PIKA_MODELS=/share/models ./pika service install";
const TRACES =
  "find /etc /usr/local /usr/lib/pika /var/lib /run/pika -maxdepth 4 -name '*pika*' -prune 2>/dev/null || true";

describe.skipIf(lacksRig())("a Pi that already runs its system", () => {
  const step = story();
  let pi = null;
  let token = null;
  let saved = null;
  afterAll(() => pi?.cutPower());

  step("installs the service with one command", async () => {
    const { files } = await payloadOf(VERSION);
    const downloaded = Object.fromEntries(files.map(({ path, source }) => [path, { copyOf: source }]));
    pi = await powerOn(await putOnLargerCard(await debianStandIn()), downloaded);
    const told = await pi.run(INSTALL);
    expect(told).toContain(`Pika ${VERSION} runs, and starts with the Pi. Its console is at http://raspberrypi.local`);
    expect(await pi.run("systemctl is-active pika; systemctl is-enabled pika")).toBe("active\nenabled");
    expect(await pi.run("cat /boot/firmware/config.txt")).toMatch(/^dtparam=i2c_arm=on$/m);
    token = await moveIn(pi);
    saved = await savedState(pi, token);
  });

  step("removes it with another, and keeps the saved state for the next install", async () => {
    await pi.run("pika service remove");
    expect(await pi.run("grep -ls '^Name:.pika$' /proc/*/status || true")).toBe("");
    expect(await pi.run(TRACES)).toBe("/var/lib/pika");
    await pi.run(INSTALL);
    expect(await savedState(pi, token)).toEqual(saved);
  });

  step("leaves nothing after --purge", async () => {
    await pi.run("pika service remove --purge");
    expect(await pi.run(TRACES)).toBe("");
    expect(await pi.run("grep _pika /etc/passwd /etc/group || true")).toBe("");
  });
});
