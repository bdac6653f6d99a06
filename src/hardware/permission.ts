import { codeOf, PikaError } from "../base/errors.ts";

export function isDenied(error: unknown): boolean {
  return ["EACCES", "EPERM"].includes(codeOf(error) ?? "");
}

export function missingGroup(group: "gpio" | "i2c" | "audio", what: string, cause?: unknown): PikaError {
  return new PikaError(`${group}_denied`, `Pika is not allowed to use ${what}.`, {
    hint: `Join the ${group} group with "sudo usermod -aG ${group} $USER", then log in again.`,
    cause,
  });
}
