import { startWorker } from "../../base/workers.ts";

export interface SoftwarePwm {
  isRunning(): boolean;
  setDuty(duty: number): void;
  /** Resolves once nothing writes to the line any more. */
  stop(): Promise<void>;
}

export interface PwmOrder {
  line: number;
  /** One shared word: how long each pulse lasts, or 0 to stop. */
  pulseUs: Int32Array;
  periodUs: number;
}

/** 200 Hz: too fast to see, and slow enough for a thread to keep time. */
const PERIOD_US = 5000;

/** Pulses a gpiochip line from a thread of its own, which exists only while the line is dimmed. */
export async function startSoftwarePwm(line: number, duty: number): Promise<SoftwarePwm> {
  const pulseUs = new Int32Array(new SharedArrayBuffer(4));
  const setDuty = (to: number): void => void Atomics.store(pulseUs, 0, Math.max(1, Math.round(to * PERIOD_US)));
  setDuty(duty);

  const worker = startWorker("src/hardware/gpio/pwm.worker.ts");
  let running = true;
  const ended = new Promise((resolve) => worker.addEventListener("close", resolve)).then(() => {
    running = false;
  });
  await new Promise((resolve, reject) => {
    worker.onmessage = resolve;
    worker.onerror = (event) => reject(new Error(event.message));
    worker.postMessage({ line, pulseUs, periodUs: PERIOD_US } satisfies PwmOrder);
  });
  return {
    isRunning: () => running,
    setDuty,
    stop() {
      Atomics.store(pulseUs, 0, 0);
      return ended;
    },
  };
}
