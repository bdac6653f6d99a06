import type { Fault } from "./status.ts";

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
export function faultOf(error: unknown, job: Job | (string & {})): Fault {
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
