import { DRIVERS } from "../../machines/status.ts";

export const decision = (route, more = {}) => ({
  text: "lamp on",
  route,
  tier: "template",
  ms: 1,
  actions: route === "ask" || route === "ignore" ? [] : [{ intent: "turn_on", targets: ["Lamp"], slots: {} }],
  question: route === "clarify" ? "Which?" : undefined,
  ...more,
});

const countdown = { id: "t", totalSeconds: 9, secondsLeft: 9, paused: false };

/** One payload for each way in which the chart can take an event. */
export const PAYLOADS = {
  "button.pressed": [{}],
  "button.released": [{}],
  "wake.heard": [true, false].map((goesOn) => ({ wake: { by: "phrase", phrase: "hey pika", at: 1, goesOn } })),
  "voice.stopped": [{}],
  "listener.ready": [{}],
  "phrases.changed": [{ handsFree: true }, { handsFree: false }],
  "microphone.muted": ["request", "switch"].flatMap((by) => [true, false].map((muted) => ({ by, muted }))),
  "text.typed": [{ text: "lamp on" }],
  "sound.level": [{ level: 0.5 }],
  "words.heard": [{ text: "lamp" }],
  "answer.grew": [{ text: "Paris" }],
  "notice.posted": [{ text: "Hello" }],
  "banner.changed": [{ id: "b", banner: { title: "Code", urgent: true } }, { id: "b" }],
  "agenda.changed": [{ timers: [countdown] }, { timers: [] }],
  "bell.due": [{ label: "Tea timer" }],
  "delayed.due": [{ actions: decision("act").actions }],
  "volume.changed": [
    { volume: 10, muted: true },
    { volume: 90, muted: false },
  ],
  "driver.ready": DRIVERS.map((driver) => ({ driver })),
  "driver.outdated": DRIVERS.map((driver) => ({ driver })),
  "models.outdated": [{}],
};

const outcomes = [
  { ok: true, reply: "Done.", undo: [{ intent: "turn_off", targets: ["Lamp"], slots: {} }] },
  { ok: false, reply: "Failed." },
  { ok: true, reply: "Which?", clarify: decision("clarify") },
];

const worked = (rounds, isOver, done = decision("act").actions) => ({ rounds: Array(rounds).fill([]), done, isOver });

/** What each invoked job can come back with. */
export const OUTPUTS = {
  loader: [undefined],
  listener: [],
  recogniser: [{ text: "lamp on" }, { text: "" }],
  classifier: [
    ...["act", "ask", "ignore"].map((route) => decision(route)),
    decision("act", { confirmed: true, actions: [{ intent: "get_time", targets: [], slots: {} }] }),
    ...["target", "value", "confirmation"].map((missing) => decision("clarify", { missing })),
  ],
  skills: outcomes,
  delayed: outcomes.slice(0, 2),
  asker: ["Paris", { calls: [{ id: "1", name: "turn_on", arguments: "{}" }] }],
  tools: [
    { ...outcomes[0], work: worked(1, false) },
    { ...outcomes[0], work: worked(12, false) },
    { ...outcomes[1], work: worked(1, true, []) },
    { ...outcomes[2], work: worked(1, true) },
  ],
  speaker: [undefined],
  chime: [undefined],
};
