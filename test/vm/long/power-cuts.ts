import { afterAll, describe, expect } from "bun:test";
import { VERSION } from "../../../src/base/version.ts";
import { editCardFile, flashedCard, offer } from "../card.ts";
import { powerOn, story } from "../pi.ts";
import { lacksRig } from "../rig/rig.ts";
import { moveIn, savedState } from "../saved-state.ts";

const NEW = "90.0.0";
const SLOTS = "/var/lib/pika-slots";
const MISTAKE = "this is not TOML\r\n";
const WIFI = '[wifi]\r\nssid = "Café Net"\r\npassword = " a pass;word "\r\ncountry = "DE"\r\n';

describe.skipIf(lacksRig())("a card that loses its power, with no microphone or network", () => {
  const step = story();
  let card = null;
  let pi = null;
  let token = null;
  let saved = null;
  let mistakeLine = null;
  afterAll(() => pi?.cutPower());

  step("starts the old version after a cut in mid-download", async () => {
    card = await flashedCard();
    pi = await powerOn(card);
    await pi.logs(/Started pika.service/);
    token = await moveIn(pi);
    await pi.api("POST /api/tell", token, { text: "set a timer for nine hours" });
    saved = await savedState(pi, token);

    await offer(pi, NEW);
    // Held still, so that the download can't end while the host is on its way to the plug.
    await pi.run(`pika update >/dev/null 2>&1 &
      until [ -n "$(find ${SLOTS} -name '*.part' -size +20M)" ]; do sleep 0.02; done
      kill -STOP $!`);
    await pi.cutPower();

    const text = await editCardFile(card, (good) => good + MISTAKE);
    mistakeLine = text.trimEnd().split("\n").length;
    pi = await powerOn(card);
    expect(await pi.logs(/Pika \S+ has started/)).toBe(`Pika ${VERSION} has started`);
    await pi.logs(/Started pika.service/);
  });

  step("shows the line of a mistake in the card's pika.toml, and runs with the last good settings", async () => {
    await pi.shows("Settings not", `pika.toml:${mistakeLine}:`);
    expect(await savedState(pi, token)).toEqual(saved);
  });

  step("tries the new version again after a stop and a cut during its test, and keeps it", async () => {
    await offer(pi, NEW);
    expect(await pi.run("pika update")).toContain(`${NEW} is installed`);
    await pi.logs(`Testing: ${NEW}`);
    await pi.run("systemctl restart --no-block pika");
    await pi.logs(`Testing: ${NEW}`);
    await pi.cutPower();

    await editCardFile(card, (text) => text.replace(MISTAKE, ""));
    pi = await powerOn(card);
    await pi.logs(`Trying ${NEW}`);
    expect(await pi.logs(/Now running.*|Going back.*/)).toStartWith("Now running");
    expect(await pi.run(`cat ${SLOTS}/attempts`)).toBe("xxx");
    expect(await savedState(pi, token)).toEqual(saved);
  });

  step("returns to the old version when the owner says so", async () => {
    await pi.run("pika update rollback");
    await pi.logs(`Pika ${VERSION} has started`);
    expect(await pi.logs(/Now running.*|Going back.*/)).toStartWith("Now running");
    expect(await pi.run("pika update status")).toContain(`${NEW} is not tried again. You rolled it back.`);
    expect(await savedState(pi, token)).toEqual(saved);
  });

  step("takes Wi-Fi and the time zone from the card, and keeps what the console saved", async () => {
    await pi.cutPower();
    await editCardFile(card, (text) => text.replace("# time_zone", "time_zone") + WIFI);
    pi = await powerOn(card);
    await pi.logs(/Finished pika-system.service/);
    const fields = "802-11-wireless.ssid,802-11-wireless-security.psk,connection.id";
    expect(await pi.run(`LC_ALL=C.UTF-8 nmcli --show-secrets --get-values ${fields} connection show pika`)).toBe(
      "Café Net\n a pass;word \npika",
    );
    expect(await pi.run("nmcli radio wifi; raspi-config nonint get_wifi_country")).toBe("enabled\nDE");
    expect(await pi.run("readlink /etc/localtime")).toEndWith("Europe/Berlin");
    await pi.logs(/Started pika.service/);
    await pi.shows("Looking for Wi-Fi");
    expect(await savedState(pi, token)).toMatchObject({ name: saved.name, timers: saved.timers });
    expect(await pi.run("journalctl --output=cat")).not.toContain("pass;word");
  });
});
