import { useState } from "preact/hooks";
import type { Refusal } from "../protocol.ts";

const UNREACHABLE: Refusal = {
  code: "unreachable",
  message: "Pika does not answer.",
  hint: "Check that it is running, and that you are on its network.",
};

/** Rejects with a Refusal. A Blob is sent as it is, and any other body as JSON. */
export async function call<T>(method: string, path: string, body?: object): Promise<T> {
  const content =
    body instanceof Blob || !body
      ? { body }
      : { body: JSON.stringify(body), headers: { "content-type": "application/json" } };
  const response = await fetch(`/api/${path}`, { method, ...content }).catch(() => Promise.reject(UNREACHABLE));
  const answer = await response.json().catch(() => Promise.reject(UNREACHABLE));
  return response.ok ? answer : Promise.reject(answer.error ?? UNREACHABLE);
}

export interface Task<T> {
  busy: boolean;
  result?: T;
  error?: Refusal;
  run(work: () => Promise<T>): Promise<void>;
}

/** The state of something that the owner has set off. A second click while it runs does nothing. */
export function useTask<T>(): Task<T> {
  const [state, setState] = useState<Omit<Task<T>, "run">>({ busy: false });
  async function run(work: () => Promise<T>): Promise<void> {
    if (state.busy) return;
    setState({ busy: true });
    try {
      setState({ busy: false, result: await work() });
    } catch (error) {
      setState({ busy: false, error: error as Refusal });
    }
  }
  return { ...state, run };
}
