import { expect, test } from "bun:test";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withI2c } from "../../src/appliance/service-files.ts";
import { systemRequest } from "../../src/appliance/system-settings.ts";
import { watchdogDriver } from "../../src/appliance/watchdog.ts";
import { eventually, lacks, ROOT, scratchFolder, settingsFrom } from "../support/basics.ts";
import { idleStatus, runDriver } from "../support/link.ts";
import { pika } from "../support/pika.ts";
import { writeFiles } from "../update/device.ts";

function system() {
  const folder = scratchFolder();
  const [request, connection, calls] = ["request", "connection", "calls"].map((name) => join(folder, name));
  const noting = `#!/bin/sh\necho "\${0##*/} $*" >>'${calls}'\n`;
  writeFiles(folder, { nmcli: noting, timedatectl: noting, "raspi-config": noting });
  function apply(text) {
    writeFileSync(request, text);
    writeFileSync(calls, "");
    const command = ["sh", join(ROOT, "src/appliance/system/apply-system.sh"), request, connection];
    const { exitCode } = Bun.spawnSync(command, { env: { PATH: `${folder}:${process.env.PATH}` } });
    return { exitCode, calls: readFileSync(calls, "utf8") };
  }
  return { connection, apply };
}

test("Wi-Fi and the time zone reach the system as text, and Wi-Fi goes when its settings do", () => {
  const { connection, apply } = system();
  const wifi = `wifi = { ssid = "é\\n[a]", password = ' $(id) \\ "é"', country = "DE" }`;
  const request = systemRequest(settingsFrom(`time_zone = "Europe/Berlin"\n${wifi}`));
  const { calls } = apply(request);
  expect(calls).toContain("timedatectl set-timezone Europe/Berlin\n");
  expect(calls).toContain("raspi-config nonint do_wifi_country DE\n");
  expect(readFileSync(connection, "utf8")).toContain("\nssid=195;169;10;91;97;93;\n");
  expect(readFileSync(connection, "utf8")).toEndWith(`\npsk=${String.raw`\s$(id)\s\\\s"`}é"\n`);
  expect(statSync(connection).mode & 0o777).toBe(0o600);
  expect(apply(request).calls).not.toContain("nmcli connection");

  expect(apply(systemRequest(settingsFrom())).exitCode).toBe(0);
  expect(existsSync(connection)).toBe(false);
});

test.each(["../../etc/x\n", "\n-x\n", "\nDE\nHome\n", "\nDE\n1;\nmaybe\n", "\nDE\n1;\ntrue\nlong\renough\n"])(
  "root does nothing for a malformed request: %j",
  (request) => expect(system().apply(request)).toEqual({ exitCode: 1, calls: "" }),
);

test("I2C is switched on once, for every board, and a speed that the owner chose stays", () => {
  const config = withI2c("#dtparam=i2c_arm=on\n[pi5]\n");
  expect(config).toMatch(/\[all\]\n.*\ndtparam=i2c_arm=on\ndtparam=i2c_arm_baudrate=400000\n$/);
  expect(withI2c(config)).toBe(config);
  expect(withI2c("dtparam=i2c_arm=on,i2c_arm_baudrate=50000\n")).not.toContain("400000");
});

test("a checkout is not installed as the service", async () => {
  expect(await pika(["service", "install"])).toMatchObject({ code: 1, err: expect.stringContaining("npm run build") });
});

test.skipIf(lacks("socat"))("systemd hears of READY, and is fed only when the chart takes a step", async () => {
  const folder = scratchFolder();
  const [socket, heard] = [join(folder, "socket"), join(folder, "heard")];
  await using _systemd = Bun.spawn(["socat", "-u", "UNIX-RECV:socket", "CREATE:heard"], { cwd: folder });
  await eventually(() => existsSync(socket) && existsSync(heard));
  const app = { env: { NOTIFY_SOCKET: socket, WATCHDOG_USEC: "20000" } };
  const watchdog = runDriver(watchdogDriver({ app }), idleStatus({ state: "STARTING" }));

  await eventually(() => watchdog.events.length > 10);
  watchdog.show({ state: "READY" });
  await eventually(() => readFileSync(heard, "utf8").includes("WATCHDOG"));
  await watchdog.stop();
  expect(readFileSync(heard, "utf8")).toBe("READY=1WATCHDOG=1");
});
