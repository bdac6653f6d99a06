/** What must hold during one press, as plain rules. `did` is what the latest step alone has done. */
export function pressOracle() {
  const since = { source: 0 };
  const did = [];
  let [now, isHeld, isComplete] = [0, true, false];
  let [worked, heard] = [];

  function close() {
    delete since.tail;
    did.push("closeSource");
  }
  function workOn(extent) {
    // Speech whose edges have moved by no more than 0.15 s is the same speech.
    if (worked && worked.start - extent.start <= 2400 && extent.end - worked.end <= 2400) return;
    [worked, heard, since.transcriber] = [extent, undefined, now];
  }
  function fail(actor) {
    delete since[actor];
    delete since.tail;
    did.push("fail");
  }

  const rules = {
    "press.ended"({ midWord }) {
      if (!isHeld) return;
      isHeld = false;
      if (since.source === undefined) since.backlog = now;
      else if (midWord) since.tail = now;
      else close();
    },
    "word.ended": () => since.tail && close(),
    "after longestTail": close,
    "speech.paused": ({ extent }) => isHeld && since.source !== undefined && workOn(extent),
    "done source"() {
      Object.assign(since, { source: undefined, tail: undefined, backlog: !isHeld && now });
    },
    "error source"() {
      isHeld = false;
      fail("source");
    },
    "done backlog"({ output }) {
      delete since.backlog;
      if (!output) return did.push("finish with nothing");
      isComplete = true;
      workOn(output);
      if (heard) did.push(`finish with ${heard.text}`);
    },
    "error backlog": () => fail("backlog"),
    "done transcriber"({ output }) {
      [heard, since.transcriber] = [output];
      did.push("showWords", ...(isComplete ? [`finish with ${heard.text}`] : []));
    },
    "error transcriber"() {
      [worked, since.transcriber] = [];
      if (isComplete) did.push("fail");
    },
  };

  return (step, name, event) => {
    now = step;
    rules[name]?.(event);
    const { tail, ...actors } = since;
    return { lives: [...Object.entries(actors), ["after longestTail", tail]], shows: did.splice(0) };
  };
}
