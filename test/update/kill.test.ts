import { beforeAll, expect, test } from "bun:test";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { scratchFolder } from "../support/basics.ts";
import { LAUNCHER, makeDevice, releaseServer, writeFiles } from "./device.ts";

let code = "";
beforeAll(async () => {
  // As bytecode it starts several times faster, and it is started hundreds of times.
  const entrypoints = [join(import.meta.dir, "whole-update.ts")];
  const built = await Bun.build({ entrypoints, target: "bun", format: "cjs", bytecode: true, outdir: scratchFolder() });
  code = built.outputs[0].path;
});

async function beginUpdate({ env, settings }, fatalStep) {
  const task = JSON.stringify({ code, fatalStep, settings, launcher: LAUNCHER });
  const child = Bun.spawn([process.execPath, join(import.meta.dir, "mortal-updater.ts"), task], {
    env,
    detached: true,
  });
  await child.stdout.getReader().read();
  return child;
}

/** The launcher dies with the updater, unless both have just ended. */
function killGroup(child) {
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch (error) {
    expect(error.code).toBe("ESRCH");
  }
}

/** Starts the device as after a power cut, lets it finish the update, and tells which version came up first. */
async function recover(device, old, fresh) {
  const started = await device.start();
  expect([old, fresh]).toContain(started);
  if (started === old) await device.update();
  else if (await device.slots.slotOf("trial")) await device.slots.confirm();
  expect(await device.slots.versionOf("current")).toBe(fresh);
  return started === old ? "old" : "new";
}

/** Each round is an update of the same device, so both slots take turns and debris can pile up. */
async function* rounds() {
  using server = releaseServer();
  const device = makeDevice(server);
  writeFileSync(join(device.env.PIKA_HOME, "timers.json"), '{"version":1}');
  for (let round = 0; ; round++) {
    const [old, fresh] = [`1.${round}.0`, `1.${round + 1}.0`];
    await server.publish(fresh);
    yield { round, device, recover: () => recover(device, old, fresh) };
  }
}

test("killed before each step of an update, the old or the new version starts", async () => {
  const outcomes = [];
  for await (const { round, device, recover } of rounds()) {
    const child = await beginUpdate(device, round + 1);
    if ((await child.exited) === 0) break;
    expect(child.signalCode).toBe("SIGKILL");
    outcomes.push(await recover());
  }
  expect(outcomes.length).toBeGreaterThan(30);
  expect(outcomes.join()).toMatch(/^(old,)+.*new$/);
});

test("killed at 200 seeded random moments, the old or the new version starts", async () => {
  const shares = fc.sample(fc.noBias(fc.nat(1000)), { seed: 8, numRuns: 200 }).map((count) => count / 1000);
  const outcomes = { old: 0, new: 0 };
  let wholeMs = 0;
  for await (const { device, recover } of rounds()) {
    const child = await beginUpdate(device);
    const begun = performance.now();
    // The first update is left alone, to be timed.
    const kill = wholeMs > 0 && setTimeout(() => killGroup(child), shares.at(-1) * wholeMs);
    await child.exited;
    clearTimeout(kill);
    if (child.signalCode) {
      outcomes[await recover()]++;
      shares.pop();
      // Aims later and later until a kill comes too late, so the moments span the update however busy the machine is.
      wholeMs *= 1.03;
    } else {
      expect(child.exitCode).toBe(0);
      wholeMs = performance.now() - begun;
    }
    if (shares.length === 0) break;
  }
  expect(outcomes.old).toBeGreaterThan(0);
  expect(outcomes.new).toBeGreaterThan(0);
}, 300_000);

test.each([
  ["into a trial", "success", "1.1.0"],
  ["back from one", "signal", "1.0.0"],
])("killed before each command on its way %s, the launcher gets there next time", async (_, result, expected) => {
  using server = releaseServer();
  await server.publish("1.1.0");
  const commands = scratchFolder();
  const mortal = `#!/bin/sh
read -r left <"$PIKA_HOME/left"
echo $((left - 1)) >"$PIKA_HOME/left"
[ "$left" != 0 ] || kill -KILL 0
PATH=\${PATH#*:} exec "\${0##*/}" "$@"
`;
  writeFiles(commands, { mkdir: mortal, cp: mortal, mv: mortal, sync: mortal, readlink: mortal });
  let step = 0;
  for (; ; step++) {
    const device = makeDevice(server);
    await device.updates().install();
    writeFiles(device.env.PIKA_HOME, { left: `${step}\n`, "timers.json": "{}" });
    if (result !== "success") await device.start();
    await device.stopped(result, "SEGV");
    const env = { ...device.env, PATH: `${commands}:${device.env.PATH}` };
    const exitCode = await Bun.spawn(["sh", LAUNCHER], { env, detached: true, stdout: "ignore" }).exited;
    expect(await device.start()).toBe(expected);
    if (exitCode === 0) break;
  }
  expect(step).toBeGreaterThan(2);
});
