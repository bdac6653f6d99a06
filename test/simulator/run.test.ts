import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { writeAtomically } from "../../src/base/atomic-file.ts";
import { encodeAu } from "../../src/hardware/audio/au.ts";
import { BRAILLE, frameAsText } from "../../src/hardware/display/terminal.ts";
import { render } from "../../src/screen/render.ts";
import { momentAt, replyOf } from "../screen/scenes.ts";
import { eventually, scratchFolder } from "../support/basics.ts";
import { startChatServer } from "../support/chat-server.ts";
import { idleStatus } from "../support/link.ts";
import { spoken, spokenWav } from "../support/speech.ts";
import { inTerminal, killLeftovers, spawnPika } from "./session.ts";

const RUN = ["run", "--port", "0"];
const HOME = `
[[devices]]
name = "Desk Lamp"
[[devices]]
name = "Porch Light"
via = "gpio"
pin = 17
[[devices]]
name = "Leak"
kind = "sensor"
via = "gpio"
pin = 24
active_low = true
`;
const QUIET = `${HOME}\n[audio]\nmicrophone = "none"\nspeaker = "none"`;
const NO_CONSOLE = "\n[console]\nenabled = false";

afterAll(killLeftovers);

/** An `arecord` that sends silence until it is given a sentence. Returns the way to give it one. */
function fakeMicrophone(folder) {
  const script = `#!${process.execPath}
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
const next = import.meta.dir + "/next";
writeFileSync(1, readFileSync(import.meta.dir + "/header"));
setInterval(() => {
  if (!existsSync(next)) return writeFileSync(1, Buffer.alloc(1280));
  writeFileSync(1, readFileSync(next));
  rmSync(next);
}, 40);`;
  const header = encodeAu({ samples: new Float32Array(), sampleRate: 16_000 });
  writeFileSync(join(folder, "header"), header);
  writeFileSync(join(folder, "arecord"), script, { mode: 0o755 });
  return async (sentence) => {
    const next = join(folder, "next");
    await writeAtomically(
      next,
      encodeAu({ samples: await spoken(sentence), sampleRate: 16_000 }).subarray(header.length),
    );
    await eventually(async () => !(await Bun.file(next).exists()));
  };
}

describe("in a terminal", () => {
  let chat = null;
  let pika = null;
  let say = null;

  beforeAll(async () => {
    chat = await startChatServer();
    const programs = scratchFolder();
    say = fakeMicrophone(programs);
    const toml = `${HOME}\n[audio]\nspeaker = "none"\n[ask]\nbase_url = "${chat.url}"\nmodel = "tiny"`;
    pika = inTerminal({ args: RUN, toml, env: { PATH: programs } });
    await pika.shows(/Pika is ready/);
  });
  afterAll(() => chat.stop());

  test("80 by 24 holds the OLED, the devices, the pins, the keys and a working console address", async () => {
    await pika.shows(/Pika · READY.*Space.*[⠁-⣿].*Console: http.*○ Desk Lamp.*○ GPIO 17/s);
    const [address] = pika
      .lines()
      .join("\n")
      .match(/http:\S+/);
    expect((await fetch(address)).status).toBe(200);
  });

  test("a typed sentence, with a slip mended, switches a pin", async () => {
    pika.type("nonsense\x15turn on the porch lighx\x7ft\r");
    await pika.shows(/● Porch Light.*● GPIO 17.*“turn on the porch light” →/s);
  });

  test("an input pin is flipped by hand, and its sensor follows", async () => {
    pika.type("/gpio 24\r");
    await pika.shows(/● Leak.*GPIO 24 \(Leak\) is now on/s);
  });

  test("Space starts a recording from the microphone, and Space again ends it", async () => {
    pika.type(" ");
    await pika.shows(/Pika · RECORDING/);
    await say("Turn on the desk lamp.");
    // Any sooner, and it would be the key's own repeat.
    await Bun.sleep(500);
    await pika.shows(/Pika · RECORDING/);
    pika.type(" ");
    await pika.shows(/● Desk Lamp/);
  });

  test("where the terminal reports releases, Space records for as long as it is held", async () => {
    pika.type("\x1b[?31u\x1b[32;;32u");
    await pika.shows(/Pika · RECORDING.*hold to talk/s);
    pika.type("\x1b[32;1:2;32u\x1b[32;1:2;32u");
    await say("Turn off the desk lamp.");
    await Bun.sleep(500);
    await pika.shows(/Pika · RECORDING/);
    pika.type("\x1b[32;1:3u");
    await pika.shows(/○ Desk Lamp/);
  });

  test("Tab plays a sample in Pika's own voice", async () => {
    pika.type("\t");
    await pika.shows(/● Desk Lamp.*Playing “Turn on the desk lamp.”/s);
  });

  test("a file dropped on the window is played, and a missing one is named", async () => {
    pika.type("missing.wav\r");
    await pika.shows(/Can't read missing.wav: there is no such file/);
    pika.type(`\x1b[200~'${await spokenWav("Turn off the desk lamp.")}' \x1b[201~\r`);
    await pika.shows(/○ Desk Lamp/);
  });

  test("an answer streams onto the OLED", async () => {
    const question = "What is the capital of France?";
    const rest = Promise.withResolvers();
    const begun = "Paris is the capital of France, and it has been that for a long time. ";
    chat.reply = [begun, rest.promise];
    const firstLineOf = (text) => {
      const frame = render(idleStatus({ heard: question, reply: replyOf("answer", text) }), momentAt());
      return new RegExp(frameAsText(frame, BRAILLE).slice(0, 6).join(".*"), "s");
    };
    pika.type(`${question}\r`);
    await pika.shows(firstLineOf(begun));
    await pika.shows(/Pika · ASKING/);
    rest.resolve("The end.");
    await pika.shows(/Pika · READY.*The\s+end\./s);
  });

  test("control characters in an answer never reach the terminal", async () => {
    chat.reply = "Look \x1b]0;retitled\x07 \x9b2J here.";
    pika.type("Tell me about the history of Rome\r");
    await pika.shows(/Rome” → Look.*here\./s);
    for (const sequence of ["\x1b]", "\x07", "\x9b"]) expect(pika.output()).not.toContain(sequence);
  });

  test("the OLED grows and shrinks with the window", async () => {
    pika.resize(150, 45);
    await pika.shows(/╭.{128}╮.*[▀▄█]/s);
    pika.resize(40, 12);
    await pika.shows(/Enlarge the window.*Desk Lamp/s);
    pika.resize(80, 24);
    await pika.shows(/╭.{64}╮/);
  });

  test("Ctrl-C leaves with the terminal as it was", async () => {
    expect(pika.isRestored()).toBe(false);
    pika.type("\x03");
    expect(await pika.child.exited).toBe(0);
    await eventually(pika.isRestored);
  });
});

test.each(["SIGTERM", "SIGHUP"])("%s, even during start-up, leaves with the terminal as it was", async (signal) => {
  const pika = inTerminal({ toml: QUIET + NO_CONSOLE, env: { NO_COLOR: "1" } });
  await pika.shows(/Desk Lamp/);
  expect(pika.output()).not.toMatch(/\[[1-9][\d;]*m/);
  pika.child.kill(signal);
  expect(await pika.child.exited).toBe(0);
  await eventually(pika.isRestored);
});

test("warnings go to the transcript, and a bug is printed on the restored terminal", async () => {
  const folder = scratchFolder();
  const bugs = `process.once("SIGUSR2", () => {
    console.error("A planted complaint");
    setTimeout(() => {}, -1);
    process.once("SIGUSR2", () => Promise.reject(new Error("A planted bug")));
  });`;
  writeFileSync(join(folder, "bugs.js"), bugs);
  const pika = inTerminal({ toml: QUIET + NO_CONSOLE, cwd: folder, env: { BUN_OPTIONS: "--preload=./bugs.js" } });
  await pika.shows(/Desk Lamp/);
  pika.child.kill("SIGUSR2");
  await pika.shows(/^╭.*\nA planted complaint.*negative number.*\n> $/s);
  pika.child.kill("SIGUSR2");
  expect(await pika.child.exited).toBe(1);
  await pika.shows(/error: A planted bug/);
  expect(pika.isRestored()).toBe(true);
});

test("closing the window ends Pika", async () => {
  const pika = inTerminal({ toml: QUIET + NO_CONSOLE });
  await pika.shows(/Desk Lamp/);
  pika.pty.close();
  expect(await pika.child.exited).toBe(0);
});

test("with no terminal, it logs JSON lines and keeps running until SIGTERM", async () => {
  const child = spawnPika({ args: [...RUN, "--json"], toml: QUIET, stdin: "ignore" });
  const entries = [];
  const lines = createInterface({ input: Readable.from(child.stdout) });
  const reading = once(
    lines.on("line", (line) => entries.push(JSON.parse(line))),
    "close",
  );
  await eventually(() => entries.some(({ event }) => event === "ready"));
  const address = await eventually(() => entries.find(({ id }) => id === "console")?.text);
  expect((await fetch(address)).status).toBe(200);
  child.kill("SIGTERM");
  expect(await child.exited).toBe(0);
  await reading;
  expect(entries[0]).toMatchObject({ event: "started", mode: "simulator" });
  expect(entries.at(-1).event).toBe("stopped");
});

test.each([
  [["--port", "eighty"], "A port is a number"],
  [["--simulator", "--hardware"], "cannot be used with"],
  [["tel", "hello"], "The nearest is 'tell'"],
])("pika %j is refused", async (args, complaint) => {
  const child = spawnPika({ args, toml: QUIET + NO_CONSOLE, stderr: "pipe" });
  expect(await child.stderr.text()).toContain(complaint);
  expect(await child.exited).toBe(2);
});

test("hands-free: Tab says a phrase and a command into the room", async () => {
  const pika = inTerminal({ args: RUN, toml: `${QUIET}${NO_CONSOLE}\n[wake]\nphrases = ["marmalade"]` });
  await pika.shows(/Pika is ready/);
  pika.type("Marmalade, turn on the desk lamp.\t");
  await pika.shows(/Turned on Desk Lamp/);
  pika.type("\x03");
  expect(await pika.child.exited).toBe(0);
});
