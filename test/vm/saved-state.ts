import { expect } from "bun:test";

/** What must outlive an update: the settings and the pairing, and the timers and alarms as the running Pika has them. */
export async function savedState(pi, token) {
  const { name, timers, next_alarm } = await pi.api("GET /api/state", token);
  return {
    name,
    timers: timers.map(({ seconds }) => seconds),
    next_alarm,
    file: await pi.run("cat /var/lib/pika/pika.toml"),
  };
}

/** Changes a setting and sets an alarm through the console. Returns the token that it paired with. */
export async function moveIn(pi) {
  const token = await pi.run("pika pair --token test");
  await pi.api("PATCH /api/settings", token, { edits: [{ path: ["name"], value: "Hall Pika" }] });
  // Days away, so that it never rings in a test.
  const day = new Date(Date.now() + 3 * 86_400_000).toLocaleDateString("en", { weekday: "long" });
  const { actions, ok } = await pi.api("POST /api/tell", token, { text: `set an alarm for 7 am on ${day}` });
  expect({ ok, intents: actions.map(({ intent }) => intent) }).toEqual({ ok: true, intents: ["set_alarm"] });
  return token;
}
