import { afterEach, describe, expect, setSystemTime, test } from "bun:test";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lacks, ROOT, scratchFolder } from "../support/basics.ts";
import { startChatServer } from "../support/chat-server.ts";
import { askerMaker, failureOf } from "./asking.ts";

const OPENSSL_SETTINGS = `
[ca]
default_ca = own
[own]
database = index
new_certs_dir = .
rand_serial = yes
default_md = sha256
copy_extensions = copy
policy = any
[any]
commonName = supplied`;

/** A self-signed certificate for the loopback address, valid from the start of `year`. */
async function certificateFrom(year) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "ca.cnf"), OPENSSL_SETTINGS);
  writeFileSync(join(folder, "index"), "");
  const openssl = (words) => Bun.$`openssl ${words.split(" ")}`.cwd(folder).quiet();
  const period = `-startdate ${year}0101000000Z -enddate ${year + 20}0101000000Z`;
  await openssl(
    "req -newkey rsa:2048 -nodes -keyout key -out request -subj /CN=test -addext subjectAltName=IP:127.0.0.1",
  );
  await openssl(`ca -batch -config ca.cnf -selfsign -keyfile key -in request -out cert -notext ${period}`);
  return {
    path: join(folder, "cert"),
    cert: readFileSync(join(folder, "cert")),
    key: readFileSync(join(folder, "key")),
  };
}

/** Authorities are read once, when a process starts. */
async function answerTrusting({ path }, url) {
  const script = `
    import { createAsker } from "./src/llm/asker.ts";
    import { settingsFrom } from "./test/support/basics.ts";
    const asker = createAsker({ settings: settingsFrom('[ask]\\nbase_url = "${url}"'), env: {}, modelsFolder: "none" });
    console.log(await asker.ask("Why?", { signal: new AbortController().signal }).catch((error) => error.message));`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: path };
  return (await Bun.$`${process.execPath} -e ${script}`.env(env).cwd(ROOT).text()).trim();
}

describe.skipIf(lacks("openssl"))("TLS", () => {
  const askerWith = askerMaker();
  const thisYear = new Date().getFullYear();
  afterEach(() => setSystemTime());

  test("a certificate from the future means that the clock is not set, and nothing is sent", async () => {
    const tls = await certificateFrom(thisYear + 4);
    await using server = await startChatServer("Because.", { tls });
    expect(await answerTrusting(tls, server.url)).toStartWith("My clock is not set");
    expect(server.requests).toEqual([]);
  });

  test("a certificate is accepted only from a known authority, whatever the clock says", async () => {
    const tls = await certificateFrom(thisYear - 1);
    await using server = await startChatServer("Because.", { tls });
    const asker = askerWith(`[ask]\nbase_url = "${server.url}"`);
    expect((await failureOf(asker)).code).toBe("ask_certificate");
    setSystemTime(new Date("2019-01-01"));
    expect((await failureOf(asker)).code).toBe("clock_not_set");
    expect(server.requests).toEqual([]);
    expect(await answerTrusting(tls, server.url)).toBe("Because.");
  });
});
