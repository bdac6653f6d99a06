import { afterAll, beforeEach } from "bun:test";
import { takeTurn } from "../../src/assistant/turns.ts";
import { startConsole } from "../console/support.ts";
import { startChatServer } from "../support/chat-server.ts";

export const FILM = "get the house ready for film night";

const HOME = `room = "Den"
devices = [
  { name = "Corner Lamp", kind = "light", room = "Den" },
  { name = "Desk Fan", kind = "fan", room = "Den" },
  { name = "Kettle", kind = "switch", room = "Kitchen" },
  { name = "Freezer", kind = "switch", room = "Kitchen", protect = true, state = { on = true } },
  { name = "Saw", kind = "switch", room = "Shed", confirm = true },
]
gpio = { backend = "sim" }
display = { use = "none" }
audio = { microphone = "none", speaker = "none" }
understanding = { llm_in_doubt = false }
`;

/** A whole Pika with a scripted server. Each test starts with only the freezer on. */
export async function startAgent(more = "") {
  const server = await startChatServer();
  const pika = await startConsole({
    toml: `${HOME}\n[ask]\nbase_url = "${server.url}"\nmodel = "tiny"\ntools = true\n${more}`,
  });
  const { app } = pika;
  const first = app.settings();
  const names = ["Corner Lamp", "Desk Fan", "Kettle", "Freezer", "Saw"];
  afterAll(() => Promise.all([app.stop(), server.stop()]));
  beforeEach(async () => {
    server.requests.length = 0;
    await app.apply(first);
    for (const name of names) await app.home().set(name, { on: name === "Freezer" }, new AbortController().signal);
  });
  return {
    ...pika,
    server,
    /** The server gives these replies in turn, and then the last for ever. */
    script(...replies) {
      server.reply = () => (replies.length > 1 ? replies.shift() : replies[0]);
    },
    set: (ask) => app.apply({ ...first, ask: { ...first.ask, ...ask } }),
    say: (text) => takeTurn(app, () => app.send({ type: "text.typed", text })),
    lit: () => names.filter((name) => app.home().peek(name).on),
    results: () =>
      server.requests.at(-1).body.messages.flatMap(({ role, content }) => (role === "tool" ? content : [])),
  };
}
