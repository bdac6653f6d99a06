import { describe, expect, test } from "bun:test";
import { callHttp } from "../../src/integrations/http-call.ts";
import { eventually } from "../support/basics.ts";
import { closedPort } from "../support/mosquitto.ts";
import { complaint, failure, IMPATIENT, NEVER, OFF, ON, openHome, serve } from "./support.ts";

const homeWith = (keys) => openHome({ devices: [{ name: "Lamp", ...keys }] });
const hang = () => new Promise(() => {});

describe("WLED", () => {
  function fakeWled({ busy = 0 } = {}) {
    const state = {
      on: false,
      bri: 128,
      seg: [
        {
          id: 0,
          sel: true,
          fx: 9,
          col: [
            [255, 160, 0],
            [0, 0, 0],
          ],
        },
      ],
    };
    const server = serve(({ url, method, headers, text }) => {
      if (url.pathname !== "/json/state") return new Response("", { status: 404 });
      if (busy-- > 0) return Response.json({ error: 3 }, { status: 503 });
      if (method === "GET") return state;
      if (headers.get("content-type") !== "application/json") return Response.json({ error: 9 }, { status: 400 });
      const { v, seg, ...top } = JSON.parse(text);
      Object.assign(state, top);
      Object.assign(state.seg[0], seg);
      return v ? state : { success: true };
    });
    return { ...server, state };
  }

  test("dims without touching the effect, and ends it for a colour", async () => {
    using strip = fakeWled();
    await using home = await homeWith({ via: "wled", url: `${strip.url}/` });
    await home.set("Lamp", { on: true, percent: 1 });
    expect(strip.state).toMatchObject({ on: true, bri: 3, seg: [{ fx: 9 }] });
    await home.set("Lamp", { on: true, color: "pink" });
    expect(await home.read("Lamp")).toEqual({ on: true, percent: 1, color: "pink" });
    await home.set("Lamp", { on: true, kelvin: 2700 });
    await home.set("Lamp", OFF);
    expect(strip.state).toMatchObject({ on: false, bri: 3, seg: [{ fx: 0, col: [2700] }] });
  });

  test("waits while the strip is busy, but not for ever", async () => {
    using strip = fakeWled({ busy: 5 });
    await using home = await homeWith({ via: "wled", url: strip.url });
    expect((await failure(home.set("Lamp", ON))).hint).toContain("503");
    await home.set("Lamp", ON);
    expect(strip.state.on).toBe(true);
  });
});

describe("a plain HTTP device", () => {
  const urls = ({ url }) => ({ via: "http", on_url: `${url}/on`, off_url: `${url}/off` });

  test("sends its bodies and token, and takes an empty reply", async () => {
    using server = serve(() => new Response(null, { status: 204 }));
    const keys = {
      percent_url: `${server.url}/dim?to={percent}`,
      percent_body: '{"level":{percent}}',
      off_body: "stop",
    };
    await using home = await homeWith({ ...urls(server), ...keys, token: "key" });
    for (const change of [ON, { on: true, percent: 7 }, OFF]) await home.set("Lamp", change);
    const seen = server.requests.map(({ method, url, headers, text }) => [
      `${method} ${url.pathname}${url.search} ${headers.get("authorization")}`,
      headers.get("content-type"),
      text,
    ]);
    expect(seen).toEqual([
      ["GET /on Bearer key", null, ""],
      ["POST /dim?to=7 Bearer key", "application/json", '{"level":7}'],
      ["POST /off Bearer key", "text/plain", "stop"],
    ]);
  });

  test("with no state_url, knows only what it was set to", async () => {
    using server = serve(() => ({}));
    await using home = await homeWith(urls(server));
    expect(await complaint(home.read("Lamp"))).toBe("I can't tell whether Lamp is on.");
    await home.set("Lamp", ON);
    expect(await home.read("Lamp")).toEqual(ON);
  });

  test("reads its state from a field", async () => {
    const answers = [{ relay: { on: 1 } }, { relay: {} }];
    using server = serve(() => answers.shift());
    await using home = await homeWith({ ...urls(server), state_url: server.url, state_field: "relay.on" });
    expect(await home.read("Lamp")).toEqual(ON);
    expect((await failure(home.read("Lamp"))).hint).toContain("state_field");
  });
});

describe.each(["tasmota", "shelly", "wled"])("whatever answers in place of %s", (via) => {
  test.each([
    ["a web page", () => new Response("<html>Router</html>"), "device_garbled"],
    ["an empty reply", () => new Response(""), "device_garbled"],
    ["null", () => null, "device_garbled"],
    ["a huge reply", () => new Response("x".repeat(2_000_000)), "device_garbled"],
    ["a 500", () => new Response("", { status: 500 }), "device_refused"],
    ["silence", hang, "device_silent"],
  ])("%s is no success", async (_, answer, code) => {
    using server = serve(answer);
    await using home = await homeWith({ via, url: server.url, ...(answer === hang && IMPATIENT) });
    expect(await failure(home.set("Lamp", ON))).toMatchObject({ code, message: expect.stringMatching(/^Lamp /) });
    expect(home.peek("Lamp")).toBeUndefined();
  });
});

describe("callHttp", () => {
  test("sends an object as JSON, and a URL's login as a header", async () => {
    using server = serve(() => new Response("brewing"));
    const url = server.url.replace("//", "//me:p%40ss@");
    expect(await callHttp("Coffee", { url, body: { size: "large" } }, NEVER)).toBe("brewing");
    expect(server.requests[0]).toMatchObject({ method: "POST", text: '{"size":"large"}' });
    expect(server.requests[0].headers.get("authorization")).toBe(`Basic ${btoa("me:p@ss")}`);
  });

  test("follows no redirect", async () => {
    using elsewhere = serve(() => ({}));
    using server = serve(() => Response.redirect(elsewhere.url));
    expect((await failure(callHttp("Coffee", { url: server.url, token: "key" }, NEVER))).hint).toContain("redirect");
    expect(elsewhere.requests).toEqual([]);
  });

  test("names the host of a closed port, but nothing else of the URL", async () => {
    const [host, secret] = [`127.0.0.1:${closedPort()}`, crypto.randomUUID()];
    const error = await failure(callHttp("Coffee", { url: `http://me:${secret}@${host}/?key=${secret}` }, NEVER));
    expect(error).toMatchObject({ message: "Coffee didn't answer.", hint: expect.stringContaining(host) });
    expect(Bun.inspect(error)).not.toContain(secret);
  });

  test("ends with the caller's own reason when cancelled", async () => {
    using server = serve(hang);
    const press = new AbortController();
    const call = callHttp("Coffee", { url: server.url }, press.signal).catch((reason) => reason);
    await eventually(() => server.requests.length === 1);
    press.abort("pressed");
    expect(await call).toBe("pressed");
  });
});
