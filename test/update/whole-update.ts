import { Slots } from "../../src/update/slots.ts";
import { Updates } from "../../src/update/updates.ts";

/** All that happens to the card in a good update: the install, the launcher's part, and the confirmation. */
export async function wholeUpdate({ settings, launcher }) {
  const { env } = process;
  await new Updates({ env, settings: () => settings }).install();
  await Bun.spawn(["sh", launcher], { stdout: "ignore", stderr: "ignore" }).exited;
  await new Slots(env.PIKA_SLOTS).confirm();
}
