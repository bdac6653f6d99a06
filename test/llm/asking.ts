import { afterEach } from "bun:test";
import { createAsker } from "../../src/llm/asker.ts";
import { scratchFolder, settingsFrom } from "../support/basics.ts";

export const never = new AbortController().signal;

/** Returns a maker of askers that are closed after each test. They see no model that the developer has pulled. */
export function askerMaker() {
  const askers = [];
  afterEach(() => Promise.all(askers.splice(0).map((asker) => asker.close())));
  return (toml, setup = {}) => {
    const asker = createAsker({ settings: settingsFrom(toml), env: {}, modelsFolder: scratchFolder(), ...setup });
    askers.push(asker);
    return asker;
  };
}

export const answerOf = (asker, question = "What is the capital of France?") => asker.ask(question, { signal: never });

export const failureOf = (asker) =>
  answerOf(asker).then(
    (text) => Promise.reject(new Error(`Expected a failure, but got: ${text}`)),
    (error) => error,
  );
