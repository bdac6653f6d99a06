import { z } from "zod";
import { mpdPlayer } from "../mpd/player.ts";
import { defineProtocol, deviceSettings } from "../protocol.ts";

const line = (most: number) =>
  z
    .string()
    .min(1)
    .max(most)
    .regex(/^\P{Cc}*$/u, "must be one line of text");

/** The Music Player Daemon: Pika's own, or with a `host` one that runs already. */
export const mpd = defineProtocol({
  kinds: ["player"],
  schema: deviceSettings(z.literal("mpd"), {
    folder: line(4096)
      .startsWith("/", "must be a whole path, such as /srv/music")
      .optional()
      .describe("The folder that holds your music, such as /srv/music; with none, only stations play"),
    host: line(253)
      .optional()
      .describe("The host name of an MPD that you run yourself; leave it out to play through Pika's speaker"),
    port: z.int().min(1).max(65_535).default(6600).describe("That MPD's port"),
    password: line(256).optional().meta({ description: "That MPD's password", secret: true }),
  }),
  adapt: mpdPlayer,
});

/** It plays through Pika's own speaker. */
export const isOwnPlayer = (device: { via: string }): boolean =>
  device.via === "mpd" && !("host" in device && device.host);
