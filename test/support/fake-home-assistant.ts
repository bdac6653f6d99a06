export const light = (id, friendly_name) => ({ entity_id: `light.${id}`, state: "off", attributes: { friendly_name } });

/** The documented WebSocket API, for what the real Home Assistant of the tests is too old or too new to show. */
export function fakeHomeAssistant(results) {
  const sockets = [];
  const server = Bun.serve({
    hostname: "127.0.0.1",
    port: 0,
    fetch: (request) => void server.upgrade(request),
    websocket: {
      open(socket) {
        sockets.push(socket);
        socket.send('{"type":"auth_required"}');
      },
      message(socket, text) {
        const { id, type, ...command } = JSON.parse(text);
        const answer = { subscribe_events: null, ...results }[type];
        const result = typeof answer === "function" ? answer(command) : answer;
        const error = result === undefined ? { code: "unknown_command", message: "Unknown command." } : result?.error;
        const reply = { auth: { type: "auth_ok" }, ping: { id, type: "pong" } }[type];
        socket.send(JSON.stringify(reply ?? { id, type: "result", success: !error, error, result }));
      },
    },
  });
  return {
    settings: { home_assistant: { url: `http://127.0.0.1:${server.port}`, token: "token" } },
    raise: (event_type, data) => sockets.at(-1).send(JSON.stringify({ type: "event", event: { event_type, data } })),
    [Symbol.dispose]: () => void server.stop(true),
  };
}
