import { PikaError } from "../base/errors.ts";
import type { DeviceKind, DeviceState } from "./device.ts";

/** A failure whose message is the rest of a sentence, such as "didn't answer": the caller knows the name. */
export class DeviceFailure extends PikaError {
  of(name: string): PikaError {
    return new PikaError(this.code, `${name} ${this.message}.`, { hint: this.hint });
  }
}

const LACKS: Record<string, string> = {
  on: "can't be switched on or off",
  off: "can only be run",
  color: "can't change color",
  kelvin: "can't change its shade of white",
  percent: "can't be dimmed",
  speed: "has no speeds",
};

export const unable = (field: string, hint?: string): DeviceFailure =>
  new DeviceFailure("device_unable", LACKS[field] ?? "can't do that", { hint });

export const outOfRange = (hint: string): DeviceFailure =>
  new DeviceFailure("device_out_of_range", "can't be set to that", { hint });

export type Abilities = { percent?: unknown; color?: unknown; kelvin?: unknown };

/** Refuses, before anything is switched, a change that needs an ability which is not truthy in `has`. */
export function needAbilities(change: DeviceState, kind: DeviceKind, has: Abilities, hint?: string): void {
  for (const ability of ["color", "kelvin", "percent"] as const) {
    if (change[ability] === undefined || has[ability]) continue;
    throw unable(ability === "percent" && kind === "fan" ? "speed" : ability, hint);
  }
}

export const noAnswer = (hint = "Check that it has power and is on the network."): DeviceFailure =>
  new DeviceFailure("device_silent", "didn't answer", { hint });

export const unconfirmed = (hint: string): DeviceFailure =>
  new DeviceFailure("device_unconfirmed", "didn't confirm that", { hint });

export const offline = (hint: string): DeviceFailure => new DeviceFailure("device_offline", "is offline", { hint });

export const refused = (hint: string): DeviceFailure => new DeviceFailure("device_refused", "refused that", { hint });

export const wrongPassword = (): DeviceFailure =>
  new DeviceFailure("device_unauthorized", "didn't let me in", {
    hint: "Check its password or token in the settings.",
  });

export const strangeAnswer = (hint: string): DeviceFailure =>
  new DeviceFailure("device_garbled", "gave an answer that I don't understand", { hint });

export const notSetUp = (hint: string): DeviceFailure =>
  new DeviceFailure("device_misconfigured", "isn't set up right", { hint });

/** Runs `work` against a deadline. Whatever goes wrong, but for the caller's own abort, becomes a PikaError about `name`. */
export async function attempt<T>(
  name: string,
  seconds: number,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(noAnswer()), seconds * 1000);
  try {
    return await work(AbortSignal.any([signal, deadline.signal]));
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof DeviceFailure) throw error.of(name);
    if (error instanceof PikaError) {
      throw new PikaError(error.code, `I couldn't reach ${name}. ${error.message}`, { hint: error.hint });
    }
    throw new PikaError("device_failed", `Something went wrong with ${name}.`, { hint: String(error), cause: error });
  } finally {
    clearTimeout(timer);
    // Ends whatever the work still waits for.
    deadline.abort(noAnswer());
  }
}
