import { describe, expect, test } from "bun:test";
import { complaint, failure, OFF, ON, openHome, serve } from "./support.ts";

const sha256 = (text) => new Bun.CryptoHasher("sha256").update(text).digest("hex");
const homeWith = ({ url }, keys) => openHome({ devices: [{ name: "Lamp", via: "shelly", url, ...keys }] });

/** Gen2's POST /rpc, with the digest rules of firmware 2: a nonce ends in "=", and its count must go up from 1. */
function fakeShelly(components, { password, error } = {}) {
  const realm = "shellypro2-0011";
  const nonces = new Map();

  function isAuthorized(header) {
    const { nonce, nc, cnonce, uri, response } = Object.fromEntries(
      [...(header ?? "").matchAll(/(\w+)=(?:"([^"]*)"|([^,]*))/g)].map(([, key, quoted, bare]) => [
        key,
        quoted ?? bare,
      ]),
    );
    if (Number.parseInt(nc, 16) !== nonces.get(nonce) + 1 || uri !== "/rpc") return false;
    nonces.set(nonce, nonces.get(nonce) + 1);
    return (
      response ===
      sha256(`${sha256(`admin:${realm}:${password}`)}:${nonce}:${nc}:${cnonce}:auth:${sha256("POST:/rpc")}`)
    );
  }

  function run({ method, params: { id, on, ...rest } = {} }) {
    if (method === "Shelly.GetStatus") return { result: { sys: {}, ...components } };
    const [type, verb] = method.split(".");
    const component = components[`${type.toLowerCase()}:${id}`];
    if (!component) return { error: { code: 404, message: `No handler for ${method}` } };
    if (verb === "GetConfig") return { result: { id, ct_range: [3000, 6000] } };
    if (error) return { error };
    const was_on = component.output;
    Object.assign(component, { output: on }, rest);
    return { result: type === "Switch" ? { was_on } : null };
  }

  const server = serve(({ url, headers, text }) => {
    if (url.pathname === "/shelly") return { id: realm, gen: 2, auth_en: Boolean(password) };
    if (password && !isAuthorized(headers.get("authorization"))) {
      const nonce = `${crypto.randomUUID()}==`;
      nonces.set(nonce, 0);
      const challenge = `Digest qop="auth", realm="${realm}", nonce="${nonce}", algorithm=SHA-256`;
      return new Response("", { status: 401, headers: { "www-authenticate": challenge } });
    }
    const frame = JSON.parse(text);
    return { id: frame.id, src: realm, ...run(frame) };
  });
  return { ...server, nonces };
}

describe("Gen2 and later", () => {
  test("switches its own channel, and refuses to dim it", async () => {
    const components = { "switch:0": { output: false }, "switch:1": { output: false } };
    using device = fakeShelly(components);
    await using home = await homeWith(device, { channel: 1 });
    expect(await complaint(home.set("Lamp", { on: true, percent: 5 }))).toBe("Lamp can't be dimmed.");
    await home.set("Lamp", ON);
    expect(components).toEqual({ "switch:0": { output: false }, "switch:1": { output: true } });
    components["switch:1"].output = false;
    expect(await home.read("Lamp")).toEqual(OFF);
  });

  test.each([
    ["light", { percent: 40 }, { brightness: 40 }, { percent: 40 }],
    ["rgbw", { color: "blue" }, { rgb: [0, 0, 255], white: 0 }, { color: "blue" }],
    ["rgb", { kelvin: 6500 }, { rgb: [255, 255, 255] }, { color: "white" }],
    ["cct", { kelvin: 1900 }, { ct: 3000 }, { kelvin: 3000 }],
    ["rgbcct", { color: "red" }, { rgb: [255, 0, 0], mode: "rgb" }, { color: "red" }],
    ["rgbcct", { kelvin: 4000 }, { ct: 4000, mode: "cct" }, { kelvin: 4000 }],
  ])("a %s component takes %j", async (type, change, sent, read) => {
    const component = { output: false };
    using device = fakeShelly({ [`${type}:0`]: component });
    await using home = await homeWith(device);
    await home.set("Lamp", { on: true, ...change });
    expect(component).toEqual({ output: true, ...sent });
    expect(await home.read("Lamp")).toEqual({ on: true, ...read });
  });

  test("of two kinds of output on one channel, none is guessed", async () => {
    const components = { "rgb:0": { output: false }, "cct:0": { output: false } };
    using device = fakeShelly(components);
    await using vague = await homeWith(device);
    expect((await failure(vague.set("Lamp", ON))).hint).toBe("Set its component to one of: RGB, CCT.");
    await using home = await homeWith(device, { component: "CCT" });
    await home.set("Lamp", ON);
    expect(components).toEqual({ "rgb:0": { output: false }, "cct:0": { output: true } });
  });

  test("logs in with one nonce for many calls, and again when that has expired", async () => {
    using device = fakeShelly({ "switch:0": { output: false } }, { password: "sésame" });
    await using home = await homeWith(device, { password: "sésame" });
    for (const change of [ON, OFF, ON]) await home.set("Lamp", change);
    expect([...device.nonces.values()]).toEqual([6]);
    device.nonces.clear();
    expect(await home.read("Lamp")).toEqual(ON);
    for (const password of ["wrong", undefined]) {
      await using stranger = await homeWith(device, { password });
      expect(await complaint(stranger.set("Lamp", OFF))).toBe("Lamp didn't let me in.");
    }
  });

  test("an error under status 200 is no success, and a cover is never moved", async () => {
    const error = { code: -109, message: "Precondition failed: Overtemperature condition present!" };
    using hot = fakeShelly({ "switch:0": { output: false } }, { error });
    await using home = await homeWith(hot);
    expect((await failure(home.set("Lamp", ON))).hint).toContain("Overtemperature");
    using cover = fakeShelly({ "cover:0": {} });
    await using other = await homeWith(cover);
    expect(await complaint(other.set("Lamp", ON))).toBe("Lamp isn't set up right.");
  });
});

describe("Gen1", () => {
  function fakeGen1(type, path, output) {
    return serve(({ url, headers }) => {
      if (url.pathname === "/shelly") return { type, auth: true };
      if (headers.get("authorization") !== `Basic ${btoa("admin:pw")}`) return new Response("", { status: 401 });
      if (url.pathname === "/status")
        return { [path === "/relay/0" ? "relays" : "lights"]: [output], mode: output.mode };
      if (url.pathname !== path) return new Response("Not Found", { status: 404 });
      for (const [key, value] of url.searchParams) {
        if (key === "turn") output.ison = value === "on";
        else if (key in output) output[key] = key === "mode" ? value : Number(value);
      }
      return output;
    });
  }
  const rgb = { red: 0, green: 0, blue: 0, white: 9, gain: 100 };

  test.each([
    ["SHSW-1", "/relay/0", {}, {}, {}],
    ["SHDM-2", "/light/0", { mode: "white", brightness: 100 }, { percent: 20 }, { percent: 20 }],
    ["SHRGBW2", "/color/0", { mode: "color", ...rgb }, { color: "green", percent: 7 }, { color: "green", percent: 7 }],
    [
      "SHCB-1",
      "/light/0",
      { mode: "color", ...rgb, brightness: 50, temp: 5000 },
      { kelvin: 2700 },
      { kelvin: 3000, percent: 50 },
    ],
  ])("%s is set at %s", async (type, path, output, change, read) => {
    using device = fakeGen1(type, path, { ison: false, ...output });
    await using home = await homeWith(device, { password: "pw" });
    await home.set("Lamp", { on: true, ...change });
    expect(await home.read("Lamp")).toEqual({ on: true, ...read });
  });
});
