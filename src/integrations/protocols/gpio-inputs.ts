/** The devices that read a pin: a sensor, and a door whose opener takes a pulse. */
import { unlessAborted } from "../../base/abortable.ts";
import { oneAtATime } from "../../base/one-at-a-time.ts";
import { pause } from "../../base/waiting.ts";
import type { InputOptions } from "../../hardware/gpio/backend.ts";
import type { Pin } from "../../hardware/gpio/pins.ts";
import type { DeviceState } from "../../home/device.ts";
import { DeviceFailure, outOfRange, unable, unconfirmed } from "../../home/failures.ts";
import { keepConnected } from "../connection.ts";
import type { Adapter, Wiring } from "../protocol.ts";

const DEBOUNCE_MS = 50;
const CONTACT_POLL_MS = 50;

interface PinDevice {
  name: string;
  pin: Pin;
  active_low: boolean;
  pull: InputOptions["pull"];
}

export function pinSensor({ name, pin, active_low, pull }: PinDevice, { gpio, report }: Wiring): Adapter {
  const connection = keepConnected<() => Promise<boolean>>(async (up, signal) => {
    const lost = Promise.withResolvers<never>();
    const input = await gpio.input(pin, {
      ...{ owner: name, pull, activeLow: active_low, debounceMs: DEBOUNCE_MS },
      onChange: (on) => report({ on }),
      onLost: lost.reject,
    });
    try {
      report({ on: await input.read() });
      up(input.read);
      await unlessAborted(lost.promise, signal);
    } finally {
      await input.release();
    }
  });
  return {
    connection,
    read: async (signal) => ({ on: await unlessAborted((await connection.get(signal))(), signal) }),
    set: () => Promise.reject(unable("on")),
  };
}

interface DoorDevice extends PinDevice {
  contact_pin: Pin;
  contact_closed: "low" | "high";
  pulse_seconds: number;
  travel_seconds: number;
}

interface Opener {
  isClosed(): Promise<boolean>;
  pulse(): Promise<void>;
}

const stateOf = (isClosed: boolean): DeviceState => ({ position: isClosed ? 0 : 100 });

/**
 * A pulse starts, stops or reverses the door, and the contact tells only whether it is closed. So there is no pulse
 * while the door is as asked, or may still be moving.
 */
export function pulsedDoor(device: DoorDevice, { gpio, known, report }: Wiring): Adapter {
  const { name: owner, pull } = device;
  const inTurn = oneAtATime();
  /** `to` is not known after a pulse that failed half-way. */
  let travel: { to?: number; timer: Timer } | undefined;

  function arrive(): void {
    clearTimeout(travel?.timer);
    travel = undefined;
  }

  function setOff(to: number | undefined, { isClosed }: Pick<Opener, "isClosed">): void {
    arrive();
    // A door that met an obstacle is open again by then, with no change at the contact.
    function look(): void {
      arrive();
      isClosed()
        .then(stateOf)
        .then(report, () => {});
    }
    travel = { to, timer: setTimeout(look, device.travel_seconds * 1000).unref() };
  }

  const connection = keepConnected<Opener>(async (up, signal) => {
    const lost = Promise.withResolvers<never>();
    await using held = new AsyncDisposableStack();
    const relay = await gpio.output(device.pin, { owner, activeLow: device.active_low });
    held.defer(relay.release);
    const contact = await gpio.input(device.contact_pin, {
      ...{ owner, pull, activeLow: device.contact_closed === "low", debounceMs: DEBOUNCE_MS },
      onLost: lost.reject,
      onChange(isClosed) {
        // The button on the wall moves it too.
        if (isClosed) arrive();
        else setOff(100, opener);
        report(stateOf(isClosed));
      },
    });
    held.defer(contact.release);
    const opener: Opener = {
      isClosed: () => contact.read(),
      async pulse() {
        try {
          await relay.write(1);
          await pause(device.pulse_seconds * 1000, signal);
          await relay.write(0);
        } catch (error) {
          setOff(undefined, opener);
          // Letting go of the pin switches it off.
          lost.reject(error);
          throw error;
        }
      },
    };
    const isClosed = await contact.read();
    // Under the settings before these, it was on its way down.
    if (!isClosed && known()?.position === 0) setOff(0, opener);
    report(stateOf(isClosed));
    up(opener);
    await unlessAborted(lost.promise, signal);
  });

  async function move(to: number, opener: Opener, signal: AbortSignal): Promise<void> {
    const isThere = (await opener.isClosed()) === (to === 0);
    if (travel && travel.to !== to) throw new DeviceFailure("device_moving", "Try again when it has stopped.");
    if (travel || isThere) return;
    signal.throwIfAborted();
    setOff(to, opener);
    await opener.pulse();
  }

  return {
    connection,
    read: async (signal) => stateOf(await unlessAborted((await connection.get(signal)).isClosed(), signal)),
    async set({ position, halt }, signal) {
      if (halt) throw unable("halt", "A pulse would start a door that has already stopped.");
      if (position !== 0 && position !== 100) throw outOfRange("It can only be opened or closed.");
      const opener = await connection.get(signal);
      // A pulse that has begun runs its length, even if the command is given up.
      await unlessAborted(
        inTurn(() => move(position, opener, signal)),
        signal,
      );
      while (position === 100 && (await opener.isClosed())) {
        if (signal.aborted) throw unconfirmed("Its contact still says closed. Check the opener and the wiring.");
        await pause(CONTACT_POLL_MS, signal);
      }
      return undefined;
    },
  };
}
