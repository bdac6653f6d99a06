/** When several Pikas on one broker hear a phrase, they agree on the one that answers. */
import { randomUUID } from "node:crypto";
import { z } from "zod";
import { unlessAborted } from "../base/abortable.ts";
import { pause } from "../base/waiting.ts";
import { keepConnected } from "./connection.ts";
import { parseJson } from "./json.ts";
import { type MqttLine, mqttSession } from "./mqtt-session.ts";
import type { MqttSettings } from "./settings.ts";

const TOPIC = "pika/wake";
const MAX_MESSAGE_BYTES = 300;
const MOST_KEPT = 64;
/** How long other claims are waited for, and then the broker. */
const WAIT_MS = 300;
/** Messages this close in time are about the same words. */
const SAME_WORDS_MS = 1500;

const messageSchema = z.object({
  id: z.string(),
  says: z.enum(["hello", "here", "heard", "answering"]),
  phrase: z.string().optional(),
  quality: z.number().default(0),
});
type Message = z.infer<typeof messageSchema>;

/** Resolves to whether this Pika should answer. With no broker or no other Pika it does, at once. */
export type Contend = (phrase: string, quality: number) => Promise<boolean>;

/** Stays connected until `signal` aborts. */
export function joinWakeContest(settings: MqttSettings, signal: AbortSignal, waitMs = WAIT_MS): Contend {
  const { url } = settings;
  if (url === undefined) return async () => true;
  const id = randomUUID();
  let recent: (Message & { at: number })[] = [];
  let line: MqttLine | undefined;

  const say = (says: Message["says"], more: object = {}): void =>
    line?.send(TOPIC, JSON.stringify({ id, says, ...more }));

  function onMessage(_: string, payload: Buffer, retained: boolean): void {
    if (retained || payload.length > MAX_MESSAGE_BYTES) return;
    const { data } = messageSchema.safeParse(parseJson(payload.toString()));
    if (!data) return;
    recent = [...recent.slice(-MOST_KEPT), { ...data, at: performance.now() }];
    if (data.says === "hello" && data.id !== id) say("here");
  }

  const connection = keepConnected<void>((up) => {
    const onUp = (opened: MqttLine): void => {
      line = opened;
      say("hello");
      up();
    };
    return mqttSession({ ...settings, url }, { topics: [TOPIC], onMessage, onUp }, signal).finally(() => {
      line = undefined;
    });
  });
  void connection.run(signal, () => {});

  return async (typed, quality) => {
    if (!line || recent.every((message) => message.id === id)) return true;
    const phrase = typed.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
    const since = performance.now() - SAME_WORDS_MS;
    const those = (says: Message["says"]): Message[] =>
      recent.filter((message) => message.says === says && message.phrase === phrase && message.at > since);

    say("heard", { phrase, quality });
    await pause(waitMs, signal);
    if (those("heard").some((other) => other.id !== id && other.quality > quality)) return false;
    // A slow Pika may claim after another has decided. The broker's order settles that, and a tie.
    say("answering", { phrase });
    await unlessAborted(line?.roundTrip() ?? Promise.resolve(), AbortSignal.timeout(waitMs)).catch(() => {});
    return (those("answering")[0]?.id ?? id) === id;
  };
}
