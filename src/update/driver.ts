import { rm } from "node:fs/promises";
import type { Driver, Link } from "../../machines/link.ts";
import type { Banner, Status } from "../../machines/status.ts";
import type { RunningApp } from "../assistant/running-app.ts";
import { codeOf, messageOf } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { pause, untilAborted } from "../base/waiting.ts";
import type { UpdateSettings } from "../settings/appliance.ts";
import { refusesLastGoodSettings } from "../settings/last-good.ts";
import { selfTest } from "./self-test.ts";
import { Slots } from "./slots.ts";
import { updatesOf } from "./updates.ts";

const HOUR_MS = 3_600_000;
/** Nothing may be due to ring while Pika restarts. */
const RESTART_ROOM_SECONDS = 120;
const NETWORK_FAILURES = ["unreachable", "clock_not_set", "download_failed"];

export interface UpdaterOptions {
  app: Pick<RunningApp, "env" | "paths" | "settings" | "send">;
  /** Ends this process; systemd then runs the launcher again. */
  restart?(): void;
  /** The command that runs this Pika. */
  program?: string[];
  /** How often to look for a slot on offer, and so also how long Pika must have been quiet. */
  lookEveryMs?: number;
  waitBeforeCheck?: typeof jitteredWait;
}

/** Spread out, so that devices which start together after a power cut don't all ask at once. */
export function jitteredWait({ every_hours }: UpdateSettings, soon: boolean): number {
  return soon ? HOUR_MS * (0.1 + 0.9 * Math.random()) : HOUR_MS * every_hours * (0.75 + 0.5 * Math.random());
}

export function isQuiet(status: Status): boolean {
  const ringsSoon =
    status.timers.some((timer) => !timer.paused && timer.secondsLeft < RESTART_ROOM_SECONDS) ||
    (status.nextAlarm !== undefined && status.nextAlarm.at - Date.now() < RESTART_ROOM_SECONDS * 1000);
  return status.state === "READY" && !status.reply && !status.speaking && status.ringing === undefined && !ringsSoon;
}

function until(link: Link, condition: (status: Status) => boolean): Promise<Status | undefined> {
  return new Promise((resolve) => {
    link.watch((status) => condition(status) && resolve(status));
    untilAborted(link.signal).then(() => resolve(undefined));
  });
}

/** Proves a version that is on trial, tells of a rollback, checks on a schedule, and restarts into a new slot. */
export function updaterDriver({
  app,
  restart = () => process.kill(process.pid, "SIGTERM"),
  program = [process.execPath],
  lookEveryMs = 10_000,
  waitBeforeCheck = jitteredWait,
}: UpdaterOptions): Driver {
  return async (link) => {
    link.ready();
    const { PIKA_SLOTS, PIKA_SLOT } = app.env;
    if (!PIKA_SLOTS || !PIKA_SLOT) return;
    const slots = new Slots(PIKA_SLOTS);
    const ended = new AbortController();
    const signal = AbortSignal.any([link.signal, ended.signal]);
    const updates = updatesOf(app, signal);
    const show = (id: string, banner?: Banner): void => link.send({ type: "banner.changed", id, banner });

    /** Stays until someone has used Pika, and so has had the chance to read it. */
    async function announce(banner: Banner): Promise<boolean> {
      show("update-outcome", banner);
      const seen = await until(link, (status) => status.reply !== undefined);
      // The press that wakes the screen covers the banner, so it stays for a while as a line under the clock.
      show("update-outcome", { ...banner, urgent: false });
      await pause(HOUR_MS / 6, signal);
      show("update-outcome");
      return seen !== undefined;
    }

    async function faultOfThisVersion(version: string): Promise<string | undefined> {
      if (version !== VERSION) return `It holds version ${VERSION}.`;
      if (await refusesLastGoodSettings(app.paths)) return "It can't read your settings.";
      const trouble = (await until(link, (status) => status.state === "READY"))?.troubles.models;
      // The self-test proves the release's own models; one that only the settings name is the owner's to pull.
      if (trouble && trouble.code !== "model_missing") return trouble.message;
      return selfTest(program, app.env, signal);
    }

    async function prove(): Promise<boolean> {
      const version = (await slots.versionOf("trial")) ?? VERSION;
      show("update-outcome", { title: "Testing", text: version });
      const reason = await faultOfThisVersion(version).catch((error) => `Its self-test failed: ${messageOf(error)}`);
      // Being stopped is no verdict.
      if (signal.aborted) return false;
      if (reason) {
        await slots.reject({ version, reason });
        restart();
        return false;
      }
      await slots.confirm();
      announce({ title: "Now running", text: version });
      return true;
    }

    async function tellOfRollback(): Promise<void> {
      const version = await slots.versionOf("went-back");
      if (!version) return;
      const text = `${version} failed. ${await slots.reasonAgainst(version)} Back on ${VERSION}.`;
      if (await announce({ title: "Update undone", text, urgent: true })) {
        await rm(slots.path("went-back"), { force: true });
      }
    }

    /** Tells whether to try again soon. */
    async function checkNow(): Promise<boolean> {
      const { automatic, url, public_keys } = app.settings().update;
      show("update-news");
      if (automatic === "off" || !url || public_keys.length === 0) return false;
      try {
        const { outcome, version, message } = await (automatic === "install" ? updates.install() : updates.check());
        console.error(message);
        if (outcome === "available") show("update-news", { title: "Update available", text: version });
        return false;
      } catch (error) {
        console.error(`No update: ${messageOf(error)}`);
        const code = codeOf(error) ?? "";
        if (NETWORK_FAILURES.includes(code) || code === "busy") return true;
        if (code !== "older_version") show("update-news", { title: "No update:", text: messageOf(error) });
        return false;
      }
    }

    async function checkOnSchedule(): Promise<void> {
      const { off } = await updates.state();
      if (off) console.error(off);
      for (let soon = true; ; soon = await checkNow()) {
        await pause(waitBeforeCheck(app.settings().update, soon), signal);
        if (signal.aborted) return;
      }
    }

    async function switchWhenQuiet(): Promise<void> {
      let quietNow = false;
      let quietThroughout = false;
      link.watch((status) => {
        quietNow = isQuiet(status);
        quietThroughout &&= quietNow;
      });
      let offered: string | undefined;
      while (!signal.aborted) {
        quietThroughout = quietNow;
        await pause(lookEveryMs, signal);
        const version = await slots.versionOf("trial");
        // Not at first sight: the screen tells of it first, and whoever installed it gets their answer.
        if (version && version === offered && quietThroughout && !signal.aborted) return restart();
        if (version !== offered)
          show("update-news", version ? { title: "Restarting soon for", text: version } : undefined);
        offered = version;
      }
    }

    try {
      if ((await slots.slotOf("trial")) === PIKA_SLOT && !(await prove())) return;
      await Promise.all([tellOfRollback(), checkOnSchedule(), switchWhenQuiet()]);
    } finally {
      ended.abort();
    }
  };
}
