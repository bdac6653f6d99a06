import { describe, expect, test } from "bun:test";
import { join } from "node:path";
import { scratchFolder } from "../support/basics.ts";
import { pika } from "../support/pika.ts";
import { lacksRelease, versions } from "./versions.ts";

/** The first column of a section of a command's help. */
function termsUnder(heading, help) {
  const section = help.split("\n\n").find((part) => part.startsWith(`${heading}:`)) ?? "";
  return [...section.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map(([, term]) => term);
}

/** Every command, alias and flag under `words`, such as "update apply --force". A flag's value shows as "<>". */
async function commandLine(program, words = []) {
  const { out, code } = await pika([...words, "--help"], { program });
  expect(code).toBe(0);
  const flags = termsUnder("Options", out).flatMap((term) =>
    term.match(/(?<=^| )-[\w-]+/g).map((flag) => (term.includes("<") ? `${flag} <>` : flag)),
  );
  const commands = termsUnder("Commands", out).map((term) => term.split(" ")[0].split("|"));
  const found = [...flags, ...commands.flat()].map((last) => [...words, last].join(" "));
  for (const [name] of commands) if (name !== "help") found.push(...(await commandLine(program, [...words, name])));
  return found;
}

/** Every key, once for each protocol that takes it, with its default, and with each of its choices. */
async function settingsKeys(program) {
  const { lines } = await pika(["config", "keys", "--json"], { program });
  return lines.flatMap(({ table, key, type, via = ["any"], default: fallback }) => {
    const facts = ["exists", ...(type.match(/"[^"]*"/g) ?? [])];
    if (fallback !== undefined) facts.push(`is ${JSON.stringify(fallback)} by default`);
    return via.flatMap((protocol) => facts.map((fact) => `${table} ${key} (${protocol}) ${fact}`));
  });
}

/** These are no longer listed, as keys that the release lacks can change them. The last test shows that they still hold. */
const IMPLIED_DEFAULTS = [
  "[[commands.set]] on (any) is true by default",
  '[commands.http] method (any) is "GET" by default',
];

describe.skipIf(lacksRelease())("today's code has the release's", () => {
  test.each([
    ["commands and flags", commandLine, ["licenses", "--config <>", "update apply --force"]],
    ["settings", settingsKeys, ['[[devices]] kind (any) "fan"', "[[devices]] pwm (gpio) is false by default"]],
  ])("%s", async (_, listOf, samples) => {
    const { release, today } = await versions();
    const [released, present] = await Promise.all([listOf(release.program), listOf(today.program)]);
    expect(released).toEqual(expect.arrayContaining(samples));
    expect(released.filter((entry) => ![...present, ...IMPLIED_DEFAULTS].includes(entry))).toEqual([]);
  });
});

test("an own command with only the release's keys switches on, and calls with GET", async () => {
  const calls = [];
  await using server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: ({ method }) => new Response(`${calls.push(method)}`),
  });
  const config = join(scratchFolder(), "pika.toml");
  await Bun.write(
    config,
    `devices = [{ name = "Globe" }]
    [[commands]]
    name = "launch"
    sentences = ["lift off"]
    set = [{ device = "Globe" }]
    http = { url = "${server.url}" }`,
  );
  const { lines } = await pika(["tell", "--json", "--config", config, "lift off", "is the globe on"]);
  expect(calls).toEqual(["GET"]);
  expect(lines.at(-1).reply).toBe("Globe is on.");
});
