import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { untilAborted } from "../../src/base/waiting.ts";
import { songFile } from "../../src/bench/songs.ts";
import { runDoctor } from "../../src/doctor/doctor.ts";
import { createGpio } from "../../src/hardware/gpio/gpio.ts";
import { createHome } from "../../src/integrations/home.ts";
import { openLine, quoted } from "../../src/integrations/mpd/line.ts";
import { showPlaying } from "../../src/integrations/now-playing.ts";
import { parseSettings } from "../../src/settings/load.ts";
import { settingsSchema } from "../../src/settings/schema.ts";
import { HOME, startConsole } from "../console/support.ts";
import { eventually, lacks, scratchFolder } from "../support/basics.ts";
import { runDriver } from "../support/link.ts";
import { closedPort } from "../support/mosquitto.ts";
import { printedBy } from "../support/pika.ts";
import { complaint, NEVER, newPaths, openHome, serve } from "./support.ts";

const ODD = 'Say "Hi" \\ (it\'s) me';
const SONGS = [
  ["All I Want", "Joni Mitchell", "Blue", "Folk"],
  ["River", "Joni Mitchell", "Blue", "Folk"],
  ["So What", "Miles Davis", "Kind of Blue", "Jazz"],
  ["Something", "The Beatles", "Abbey Road (Remastered)", "Rock"],
  ["Stand by Me", "Ben E. King", "Don't Play That Song", "Soul"],
  ["Symphony No. 5", "Ludwig van Beethoven", "Symphonies", "Classical"],
  ["River", "Leon Bridges", "Coming Home", "Soul"],
  ["Jóga", "Björk", "Homogenic", "Electronic"],
  ["Mrs. Robinson", "Simon & Garfunkel", "Bookends", "Pop"],
  [ODD, 'The "Quotes"', "Back\\slash", "Noise"],
];

function musicFolder() {
  const folder = scratchFolder();
  const files = SONGS.map(([title, artist, album, genre], at) => [`${at}.wav`, { title, artist, album, genre }]);
  for (const [path, song] of [...files, ["Bedtime Stories/01 Little Owl.wav", {}]]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), songFile(song, 120));
  }
  return folder;
}

const MUSIC = { name: "Music", kind: "player", via: "mpd", timeout_seconds: 20 };
const indexed = (home) => eventually(() => home.devices()[0].library?.includes("Little Owl"));

/** An MPD as an owner runs it, with a password, and a second client of it. */
async function startMpd() {
  const [folder, port] = [scratchFolder(), closedPort()];
  const config = `music_directory "${musicFolder()}"\ndb_file "${folder}/db"\nbind_to_address "127.0.0.1"\nport "${port}"
zeroconf_enabled "no"\npassword "sesame@read,add,control,player"\naudio_output {\ntype "null"\nname "n"\nmixer_type "software"\n}\n`;
  writeFileSync(join(folder, "conf"), config);
  const server = Bun.spawn(["mpd", "--no-daemon", "--stderr", join(folder, "conf")], { stderr: "ignore" });
  const line = await eventually(() => openLine({ host: "127.0.0.1", port }, () => {}, NEVER).catch(() => {}));
  await line.ask("password", "sesame");
  return {
    line,
    device: { ...MUSIC, host: "127.0.0.1", port, password: "sesame" },
    at: (level) => eventually(async () => new Map(await line.ask("status")).get("volume") === `${level}`),
    async stop() {
      server.kill();
      await server.exited;
    },
  };
}

describe.skipIf(lacks("mpd"))("Pika's own MPD", () => {
  const paths = newPaths();
  let [home, radio, settings] = [];
  beforeAll(async () => {
    radio = serve(({ url }) =>
      url.pathname === "/live"
        ? new Response(songFile({}, 120), { headers: { "content-type": "audio/wav" } })
        : new Response("", { status: 404 }),
    );
    const stations = [
      { name: "Harbour FM", aliases: ["the news"], url: `${radio.url}/live?key=secret` },
      { name: "Radio 4", aliases: [], url: `${radio.url}/gone` },
    ];
    settings = { room: "Kitchen", stations, devices: [{ ...MUSIC, folder: musicFolder() }] };
    home = await openHome(settings, { paths });
    await indexed(home);
  }, 180_000);
  afterAll(async () => {
    await home.stop();
    radio[Symbol.dispose]();
  });
  async function play(query) {
    await home.set("Music", { query });
    return home.peek("Music");
  }

  test("is in Pika's room, starts at half volume, and has the names that steer hearing", () => {
    expect(home.peek("Music")).toEqual({ on: false, playback: "idle", volume: 50, muted: false });
    const library = expect.arrayContaining(["Harbour FM", "Jazz", "Joni Mitchell", "Abbey Road"]);
    expect(home.devices()[0]).toMatchObject({ room: "Kitchen", library });
  });

  test.each([
    ["some jazz", { title: "So What", artist: "Miles Davis" }],
    ["a bit of classical music", { title: "Symphony No. 5" }],
    ["the album Blue by Joni Mitchell", { title: "All I Want" }],
    ["Joni Mitchell's Blue", { title: "All I Want" }],
    ["kind of blue", { title: "So What" }],
    ["something by Joanie Michel", { artist: "Joni Mitchell" }],
    ["the beetles", { title: "Something" }],
    ["the song Something", { artist: "The Beatles" }],
    ["abby road", { artist: "The Beatles" }],
    ["Stand by me", { artist: "Ben E. King" }],
    ["river by Leon Bridges", { title: "River", artist: "Leon Bridges" }],
    ["river joni mitchell", { title: "River", artist: "Joni Mitchell" }],
    ["Beethoven", { title: "Symphony No. 5" }],
    ["symphony number five", { title: "Symphony No. 5" }],
    ["songs by bjork", { title: "Jóga" }],
    ["Simon and Garfunkel", { title: "Mrs. Robinson" }],
    ["bedtime stories", { title: "01 Little Owl" }],
    ["little owl", { title: "01 Little Owl" }],
    [ODD, { title: ODD }],
    ["the album backslash", { title: ODD }],
    ["harbor f m", { title: "Harbour FM" }],
    ["the news", { title: "Harbour FM" }],
    ["the radio", { title: "Harbour FM" }],
    ["some music", {}],
  ])("plays %s", async (query, playing) => {
    await home.set("Music", { on: false });
    expect(await play(query)).toMatchObject({ on: true, playback: "playing", ...playing });
  });

  test("says when nothing is found, and plays on", async () => {
    await play("jazz");
    const absent = ["Taylor Swift", "river by Miles Davis", "symphony number nine", "some reggae", "Radio 3", "want"];
    for (const query of [...absent, 'x"\nclear\n', "?"])
      expect(await complaint(play(query))).toBe(`I couldn't find ${query} in your music.`);
    expect(await home.read("Music")).toMatchObject({ playback: "playing", title: "So What" });
  });

  test("a station that is off the air is not said to play", async () => {
    expect(await complaint(play("radio four"))).toBe("Music couldn't play that.");
  });

  test("skips, pauses, resumes and stops", async () => {
    await play("blue");
    await home.set("Music", { skip: "next" });
    expect(await complaint(home.set("Music", { skip: "next" }))).toBe("Music has nothing more to play.");
    await home.set("Music", { playback: "paused" });
    expect(await home.read("Music")).toMatchObject({ playback: "paused", title: "River" });
    await home.set("Music", { playback: "playing" });
    await home.set("Music", { skip: "previous" });
    expect(await home.read("Music")).toMatchObject({ playback: "playing", title: "All I Want" });
    await home.set("Music", { playback: "idle" });
    expect(home.peek("Music")).toEqual({ on: false, playback: "idle", volume: 50, muted: false });
    expect(await complaint(home.set("Music", { skip: "next" }))).toBe("Music isn't playing anything.");
  });

  test("a second command line shares it, and leaves it playing", async () => {
    const other = await openHome(settings, { paths });
    await other.set("Music", { query: "jazz" });
    await other.stop();
    expect(await home.read("Music")).toMatchObject({ playback: "playing", title: "So What" });
  });

  test("ends with Pika, and goes on where it was at the next start", async () => {
    await home.set("Music", { query: "bjork", volume: 35 });
    await home.stop();
    await expect(openLine({ path: join(paths.home, "mpd/socket") }, () => {}, NEVER)).rejects.toThrow();
    home = await openHome(settings, { paths });
    expect(await home.read("Music")).toMatchObject({ playback: "playing", title: "Jóga", volume: 35 });
  });

  test("dies with a Pika that is killed while it listens, and comes back at the volume that was set", async () => {
    await home.stop();
    const open = () => openLine({ path: join(paths.home, "mpd/socket") }, () => {}, NEVER);
    const command = [process.execPath, join(import.meta.dir, "mpd-mortal.ts"), JSON.stringify(settings)];
    const mortal = Bun.spawn(command, { env: { ...process.env, PIKA_HOME: paths.home } });
    await eventually(printedBy(mortal, /ducked/));
    const line = await open();
    expect(await line.ask("status")).toContainEqual(["volume", "27"]);
    mortal.kill("SIGKILL");
    await eventually(() => line.lost.aborted);
    home = await openHome(settings, { paths });
    expect(await home.read("Music")).toMatchObject({ volume: 90 });
    expect(await (await open()).ask("status")).toContainEqual(["volume", "90"]);
  });

  test("in the whole app, it shows on the screen, ducks for the button, and outlives a change of settings", async () => {
    const player = `[[devices]]\nname = "Music"\nkind = "player"\nvia = "mpd"\ntimeout_seconds = 20\nfolder = "${settings.devices[0].folder}"`;
    await using pika = await startConsole({ toml: `${HOME}\n${player}` });
    const { app } = pika;
    await eventually(() => app.home().devices().at(-1).library?.includes("Jazz"));
    await app.home().set("Music", { query: "jazz" }, NEVER);
    expect(app.status().banners.playing).toEqual({ title: "So What", text: "Miles Davis" });
    const line = await openLine({ path: join(pika.home, "mpd/socket") }, () => {}, NEVER);
    const at = (level) => eventually(async () => new Map(await line.ask("status")).get("volume") === level);
    app.send({ type: "button.pressed", sound: { record: (_, signal) => untilAborted(signal) } });
    await at("15");
    app.send({ type: "text.typed", text: "never mind" });
    await at("50");
    await app.apply({ ...app.settings(), stations: settings.stations });
    await eventually(() => line.lost.aborted && app.home().peek("Music")?.title === "So What");
    await eventually(() => app.home().devices().at(-1).library?.includes("Harbour FM"));
  });

  test("with no folder it plays stations, and a folder that is missing is named", async () => {
    await using bare = await openHome({ ...settings, devices: [MUSIC] });
    await bare.set("Music", { playback: "playing" });
    expect(bare.peek("Music").title).toBe("Harbour FM");
    await using lost = await openHome({ devices: [{ ...MUSIC, folder: join(scratchFolder(), "none") }] });
    expect(await complaint(lost.read("Music"))).toContain("I can't read the music folder.");
  });
});

describe.skipIf(lacks("mpd"))("an MPD that the owner runs", () => {
  let mpd = null;
  beforeAll(async () => {
    mpd = await startMpd();
  }, 180_000);
  afterAll(() => mpd.stop());

  async function startPika(paths = newPaths(), more = {}) {
    const settings = settingsSchema.parse({ room: "Kitchen", devices: [{ ...mpd.device, ...more }] });
    const home = createHome({ settings, paths, gpio: createGpio(settings, "simulator") });
    const running = runDriver(home.driver);
    await indexed(home);
    return { ...home, ...running, set: (it) => home.set("Music", it, NEVER), [Symbol.asyncDispose]: running.stop };
  }

  test("ducks for a press, a reply and a bell, and keeps a volume that is set meanwhile", async () => {
    await using pika = await startPika();
    await pika.set({ query: "jazz", volume: 80 });
    for (const busy of [{ state: "RECORDING" }, { sounding: "reply" }, { sounding: "bell" }]) {
      pika.show(busy);
      await mpd.at(24);
      expect((await pika.read("Music", NEVER)).volume).toBe(80);
      pika.show({ state: "READY", sounding: undefined });
      await mpd.at(80);
    }
    pika.show({ state: "ACTING" });
    await pika.set({ volume: 40 });
    await mpd.at(12);
    await mpd.line.ask("setvol", 60);
    await mpd.at(18);
    await pika.set({ muted: true });
    pika.show({ state: "READY" });
    expect(await pika.read("Music", NEVER)).toMatchObject({ volume: 60, muted: true });
    await mpd.at(0);
    await pika.set({ muted: false });
    await mpd.at(60);
  });

  test("comes back after a stop or a crash while ducked, but keeps a volume that was set since", async () => {
    const paths = newPaths();
    const first = await startPika(paths);
    await first.set({ volume: 70 });
    first.show({ state: "RECORDING" });
    await mpd.at(21);
    await first.stop();
    await mpd.at(70);
    for (const [left, wanted] of [
      [21, 70],
      [45, 45],
    ]) {
      await mpd.line.ask("setvol", left);
      await using next = await startPika(paths);
      await mpd.at(wanted);
      expect(next.peek("Music").volume).toBe(wanted);
    }
  });

  test("one in another room is not ducked", async () => {
    await using pika = await startPika(newPaths(), { room: "Attic" });
    pika.show({ state: "RECORDING" });
    await pika.set({ volume: 55 });
    expect(new Map(await mpd.line.ask("status")).get("volume")).toBe("55");
  });

  test("any text stays one parameter", async () => {
    const text = fc.string({ unit: fc.constantFrom(..."\"\\'\n\r\0 ()é", "clear", "\nclose\n") });
    const found = (it) => mpd.line.ask("find", `(title == ${quoted(`x${it}`)})`);
    await fc.assert(
      fc.asyncProperty(text, async (it) => (await found(it)).length === 0),
      { seed: 1 },
    );
    expect((await mpd.line.ask("find", `(title == ${quoted(ODD)})`)).length).toBeGreaterThan(0);
  });

  test("a wrong password, a closed port and another kind of server are told apart from success", async () => {
    const other = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { open: (it) => it.write("hi\n"), data() {} } });
    for (const [more, reason] of [
      [{ password: "wrong" }, "didn't let me in"],
      [{ password: undefined }, "didn't let me in"],
      [{ port: closedPort() }, "isn't answering"],
      [{ port: other.port }, "isn't answering"],
    ]) {
      await using home = await openHome({ devices: [{ ...mpd.device, ...more }] });
      expect(await complaint(home.set("Music", { query: "jazz" }))).toContain(reason);
    }
    other.stop(true);
  });
});

test("without MPD the rest works, and Doctor says how to add it", async () => {
  const { PATH } = process.env;
  process.env.PATH = scratchFolder();
  try {
    const input = { devices: [MUSIC, { name: "Lamp" }] };
    await using home = await openHome(input);
    await home.set("Lamp", { on: true });
    const settings = settingsSchema.parse(input);
    const [finding] = await runDoctor({ settings, paths: newPaths(), env: {}, signal: NEVER, only: ["devices"] });
    expect(finding).toMatchObject({ status: "failed", hint: expect.stringContaining("sudo apt install") });
  } finally {
    process.env.PATH = PATH;
  }
});

test("only one player can have Pika's speaker", () => {
  const player = (name) => `[[devices]]\nname = "${name}"\nkind = "player"\nvia = "mpd"\n`;
  expect(() => parseSettings(player("One") + player("Two"), "pika.toml")).toThrow("needs a host");
});

test("the screen is told what plays in Pika's room, and in no other", async () => {
  const devices = ["Kitchen", "Attic"].map((room) => ({ name: `${room} Speaker`, kind: "player", room }));
  await using home = await openHome({ devices });
  const screen = runDriver(async (link) => showPlaying(home, () => "kitchen", link));
  await home.set("Attic Speaker", { query: "Elsewhere" });
  await home.set("Kitchen Speaker", { query: "So What" });
  await home.set("Kitchen Speaker", { playback: "paused" });
  expect(screen.events.map(({ banner }) => banner?.title)).toEqual(["So What", undefined]);
});
