import type { PwmOrder } from "./software-pwm.ts";
import { setLine } from "./uapi.ts";

declare const self: Worker;

const neverSet = new Int32Array(new SharedArrayBuffer(4));
const sleepUs = (us: number): unknown => Atomics.wait(neverSet, 0, 0, us / 1000);

self.onmessage = ({ data: { line, pulseUs, periodUs } }: MessageEvent<PwmOrder>) => {
  // With no listener left, the thread ends when the loop does.
  self.onmessage = null;
  // A dead line fails here, before the order is confirmed.
  setLine(line, false);
  self.postMessage("started");
  for (let pulse = Atomics.load(pulseUs, 0); pulse > 0; pulse = Atomics.load(pulseUs, 0)) {
    setLine(line, true);
    sleepUs(pulse);
    setLine(line, false);
    sleepUs(periodUs - pulse);
  }
};
