import { execFileSync } from "node:child_process";
import {
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { join } from "node:path";
import { ioctl } from "../../src/hardware/libc.ts";
import { eventually, scratchFolder } from "../support/basics.ts";

export const USB_MICROPHONE = { id: "Device", driver: "USB-Audio", name: "USB PnP Sound Device", pcms: ["0c"] };
export const USB_SPEAKER = { id: "UACDemoV10", driver: "USB-Audio", name: "UACDemoV1.0", pcms: ["0p"] };
export const HEADSET = { id: "USB", driver: "USB-Audio", name: "Jabra SPEAK 410 USB", pcms: ["0p", "0c"] };
export const JACK = { id: "Headphones", driver: "bcm2835_headpho", name: "bcm2835 Headphones", pcms: ["0p"] };
export const HDMI = { id: "vc4hdmi0", driver: "vc4-hdmi", name: "vc4-hdmi-0", pcms: ["0p"] };
export const HAT = {
  id: "sndrpigooglevoi",
  driver: "RPi-simple",
  name: "snd_rpi_googlevoicehat_soundcar",
  pcms: ["1c", "1p"],
};

function bytesWaitingIn(pipe) {
  const FIONREAD = 0x541b;
  const count = Buffer.alloc(4);
  ioctl(pipe, FIONREAD, count);
  return count.readInt32LE();
}

/**
 * Sound cards for the real arecord and aplay: a copy of /proc/asound's layout, and an ALSA configuration in
 * which each card is a pipe (capture) or a file (playback) that has only the given rate and channels.
 */
export function fakeCards(cards, { rate = 16_000, channels = 1 } = {}) {
  const folder = scratchFolder();
  const cardsFolder = join(folder, "asound");
  const pipeOf = (card) => join(folder, `${card.id}.in`);
  const fileOf = (card) => join(folder, `${card.id}.out`);
  const path = (suffix) => `{ @func concat strings [ "${folder}/" $CARD "${suffix}" ] }`;
  const plug = (files) =>
    `{ type plug slave { format S16_LE rate ${rate} channels ${channels} pcm { type file slave.pcm { type null } ${files} } } }`;
  writeFileSync(
    join(folder, ".asoundrc"),
    `pcm.!default { type hw card NoSuchCard }
    pcm.!plughw {
      @args [ CARD DEV ] @args.CARD.type string @args.DEV.type integer
      type asym
      capture.pcm ${plug(`file "/dev/null" infile ${path(".in")}`)}
      playback.pcm ${plug(`file ${path(".out")}`)}
    }`,
  );

  function plugIn(now) {
    rmSync(cardsFolder, { recursive: true, force: true });
    mkdirSync(cardsFolder);
    for (const [number, card] of now.entries()) {
      for (const pcm of card.pcms) mkdirSync(join(cardsFolder, `card${number}/pcm${pcm}`), { recursive: true });
      if (!existsSync(pipeOf(card))) execFileSync("mkfifo", [pipeOf(card)]);
    }
    const entries = now.map(
      ({ id, driver, name }, number) =>
        ` ${number} [${id.padEnd(15)}]: ${driver} - ${name}\n${" ".repeat(22)}Maker ${name} at usb-1.${number}\n`,
    );
    writeFileSync(join(cardsFolder, "cards"), entries.join("") || "--- no soundcards ---\n");
  }
  plugIn(cards);

  function openPipe(card) {
    try {
      return openSync(pipeOf(card), constants.O_WRONLY | constants.O_NONBLOCK);
    } catch {
      return undefined;
    }
  }

  return {
    system: {
      platform: "linux",
      cardsFolder,
      env: { PATH: process.env.PATH, HOME: folder },
    },
    plugIn,
    fileOf,
    played: (card) => new Int16Array(new Uint8Array(readFileSync(fileOf(card))).buffer),
    isRecording(card) {
      const pipe = openPipe(card);
      if (pipe) closeSync(pipe);
      return pipe !== undefined;
    },
    /** Waits until the card is opened, and returns the way to make sound in front of it. */
    async room(card) {
      const pipe = await eventually(() => openPipe(card));
      return {
        /** One period of 40 ms at a time: ALSA's file device drops whatever else it finds in the pipe. */
        async make(samples, gainOf = (_channel) => 1) {
          const frames = Int16Array.from({ length: samples.length * channels }, (_, index) =>
            Math.round(32_767 * gainOf(index % channels) * samples[Math.floor(index / channels)]),
          );
          const period = (channels * rate) / 25;
          for (let start = 0; start < frames.length; start += period) {
            writeSync(pipe, frames.subarray(start, start + period));
            await eventually(() => bytesWaitingIn(pipe) === 0);
          }
        },
        [Symbol.dispose]: () => closeSync(pipe),
      };
    },
  };
}

/** A computer whose sound programs are these shell scripts, for failures that only real cards have. */
export function withPrograms(system, scripts) {
  const bin = scratchFolder();
  for (const [name, script] of Object.entries(scripts)) {
    writeFileSync(join(bin, name), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
  }
  return { ...system, env: { ...system.env, PATH: bin } };
}

export const tone = (hertz, seconds, rate, level = 0.5) =>
  Float32Array.from(
    { length: Math.round(seconds * rate) },
    (_, index) => level * Math.sin((2 * Math.PI * hertz * index) / rate),
  );
