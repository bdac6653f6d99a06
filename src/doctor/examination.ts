import type { RunningApp } from "../assistant/running-app.ts";
import type { Environment, Paths } from "../base/paths.ts";
import type { Mode } from "../hardware/board.ts";
import type { OpenBus } from "../hardware/display/i2c.ts";
import type { Settings } from "../settings/schema.ts";
import type { Verdict } from "./finding.ts";

/** What a check has to work with. */
export interface Examination extends ReturnType<RunningApp["hardware"]> {
  settings: Settings;
  paths: Paths;
  env: Environment;
  mode: Mode;
  openBus: OpenBus;
  signal: AbortSignal;
  /** A Pika in this process, which already holds the pins, the display and the devices. */
  app?: RunningApp;
  /** Asks a person to do or watch something. Absent when nobody is there. */
  prompt?(request: string): void;
}

/** It may throw: that is a failure of the part. */
export type Check = (examination: Examination) => Promise<Verdict | Verdict[]>;
