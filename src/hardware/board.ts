import { readFileSync } from "node:fs";

/** "headless" is `pika tell` and `pika hear`, which have no button and no screen of their own. */
export type Mode = "appliance" | "simulator" | "headless";

/** Such as "Raspberry Pi 4 Model B Rev 1.4". Computers with no device tree have none. */
export function boardModel(): string | undefined {
  try {
    return readFileSync("/proc/device-tree/model", "utf8").replaceAll("\0", "");
  } catch {
    return undefined;
  }
}

export function onRaspberryPi(): boolean {
  return boardModel()?.startsWith("Raspberry Pi") ?? false;
}
