import type { Fault, Part } from "./status.ts";

const JOBS = {
  loading: "Loading the models",
  hearing: "Hearing",
  understanding: "Understanding",
  acting: "The command",
  answering: "The answer",
  speaking: "Speaking",
};
export type Job = keyof typeof JOBS;

export function timeoutFault(job: Job): Fault {
  return {
    code: `${job}_timeout`,
    message: `${JOBS[job]} took too long.`,
    hint: "Try again. On a slow machine, raise the limit under [timeouts] in the settings.",
  };
}

/** An error that Pika raised on purpose keeps its words; any other is named after what failed. */
export function faultOf(error: unknown, job: Job | Part): Fault {
  if (error instanceof Error && error.name === "PikaError") {
    const { code, message, hint } = error as Error & Fault;
    return { code, message, hint };
  }
  const subject = job in JOBS ? JOBS[job as Job] : `The ${job}`;
  return {
    code: `${job}_failed`,
    message: `${subject} failed.`,
    hint: error instanceof Error ? error.message : String(error),
  };
}

/** The transition to `target` that notes a failed actor as the trouble of `part`. */
export function troubleOnError(target: string, part: Part, job: Job | Part = part) {
  const params = ({ event }: { event: { error: unknown } }) => ({ part, fault: faultOf(event.error, job) });
  return { target, actions: { type: "keepTrouble", params } } as const;
}

export const troubleOnTimeout = (target: string, part: Part, job: Job) =>
  ({ target, actions: { type: "keepTrouble", params: { part, fault: timeoutFault(job) } } }) as const;
