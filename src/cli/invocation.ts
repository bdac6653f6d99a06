import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { type Environment, findPaths, type Paths } from "../base/paths.ts";
import { loadSettings, parseSettings } from "../settings/load.ts";
import type { Settings } from "../settings/schema.ts";
import { starterSettings } from "../settings/starter.ts";
import { print } from "./output.ts";

export interface Places {
  /** It may not exist yet. */
  settingsFile: string;
  /** Whether `--config` named it. */
  isNamed: boolean;
  paths: Paths;
  env: Environment;
  json: boolean;
  /** Prints `value` with `--json`, and otherwise `text`. */
  report(value: object, text: string): void;
}

export interface Invocation extends Places {
  settings: Settings;
}

/** Where things are. A pika.toml in the working folder is not looked for, since it could run programs. */
export function places(command: Command): Places {
  const { config, json = false } = command.optsWithGlobals<{ config?: string; json?: boolean }>();
  const { env } = process;
  const paths = findPaths(env);
  const isNamed = config !== undefined;
  const report: Places["report"] = (value, text) => print(json ? JSON.stringify(value) : text);
  return { settingsFile: isNamed ? resolve(config) : paths.settings, isNamed, paths, env, json, report };
}

/** With no file, and none named, Pika runs with the small virtual home of the first file. */
export async function invocation(command: Command): Promise<Invocation> {
  const found = places(command);
  const hasFile = found.isNamed || existsSync(found.settingsFile);
  const settings = hasFile ? await loadSettings(found.settingsFile) : parseSettings(starterSettings(), "pika.toml");
  return { ...found, settings };
}
