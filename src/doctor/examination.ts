import type { Settings } from "../config/schema.ts";
import type { Mode } from "../hardware/board.ts";
import type { OpenBus } from "../hardware/display/i2c.ts";
import type { Environment, Paths } from "../paths.ts";
import type { RunningApp } from "../running-app.ts";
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
