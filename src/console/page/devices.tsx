import type { ComponentChildren, JSX, TargetedSubmitEvent } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Capability } from "../../home/capabilities.ts";
import { COLORS } from "../../home/colors.ts";
import type { DeviceChange, DeviceState } from "../../home/device.ts";
import { summaryOf } from "../../home/summary.ts";
import type { LiveDevice, Refusal, Trial } from "../protocol.ts";
import { call } from "./api.ts";
import { Failure } from "./parts.tsx";

const WHITES = { "warm white": 2700, "cool white": 5000 };
const USUAL_MODES = ["off", "heat", "cool", "auto"];

interface Panel {
  device: LiveDevice;
  state: DeviceState;
  /** With no change, the device is only read. */
  work(change?: DeviceChange): Promise<void>;
}

function Press(props: { of: Panel; change?: DeviceChange; does: string }): JSX.Element {
  const { of, change, does } = props;
  return (
    <button type="button" class="small" aria-label={`${does} ${of.device.name}`} onClick={() => of.work(change)}>
      {does}
    </button>
  );
}

function Slider(props: { of: Panel; field: "percent" | "position" | "volume"; title: string }): JSX.Element {
  const { of, field, title } = props;
  const input = useRef<HTMLInputElement>(null);
  const [tries, setTries] = useState(0);
  const value = of.state[field] ?? 0;
  // Not a controlled input, which news of any other device would pull from under the finger.
  useEffect(() => {
    if (input.current) input.current.valueAsNumber = value;
  }, [value, tries]);
  return (
    <input
      ref={input}
      type="range"
      min={field === "percent" ? 1 : 0}
      max={100}
      title={title}
      aria-label={`${title} of ${of.device.name}`}
      onChange={({ currentTarget }) =>
        of.work({ [field]: currentTarget.valueAsNumber }).then(() => setTries(tries + 1))
      }
    />
  );
}

function Menu(props: { of: Panel; title: string; now?: string; choices: [string, DeviceChange][] }): JSX.Element {
  const { of, title, now, choices } = props;
  return (
    <select
      aria-label={`${title} of ${of.device.name}`}
      value={choices.some(([name]) => name === now) ? now : ""}
      onChange={({ currentTarget }) => of.work(new Map(choices).get(currentTarget.value))}
    >
      <option value="" disabled>
        {title}
      </option>
      {choices.map(([name]) => (
        <option key={name} value={name}>
          {name.replace("_only", " only").replace("_", " or ")}
        </option>
      ))}
    </select>
  );
}

const SHADES = [
  ...Object.entries(WHITES).map(([name, kelvin]): [string, DeviceChange] => [name, { kelvin }]),
  ...Object.keys(COLORS).flatMap((color): [string, DeviceChange][] => (color === "black" ? [] : [[color, { color }]])),
];

function Thermostat(of: Panel): JSX.Element {
  const { step = 1, min = 0, max = 0, modes = USUAL_MODES } = of.device.climate ?? {};
  const { target = of.state.temperature ?? (min + max) / 2, mode } = of.state;
  const nudged = (steps: number): DeviceChange => ({
    target: Math.min(max, Math.max(min, Number(((Math.round(target / step) + steps) * step).toFixed(2)))),
  });
  const choices = modes.map((name): [string, DeviceChange] => [name, { mode: name as DeviceState["mode"] }]);
  return (
    <>
      <Press of={of} does="Cooler" change={nudged(-1)} />
      <Press of={of} does="Warmer" change={nudged(1)} />
      <Menu of={of} title="Mode" now={mode} choices={choices} />
    </>
  );
}

function Player(of: Panel): JSX.Element {
  const isPlaying = of.state.playback === "playing";
  function play(event: TargetedSubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const query = String(new FormData(event.currentTarget).get("query")).trim();
    event.currentTarget.reset();
    if (query) void of.work({ query });
  }
  return (
    <>
      <Press of={of} does="Previous" change={{ skip: "previous" }} />
      <Press of={of} does={isPlaying ? "Pause" : "Play"} change={{ playback: isPlaying ? "paused" : "playing" }} />
      <Press of={of} does="Next" change={{ skip: "next" }} />
      <form onSubmit={play}>
        <input
          name="query"
          aria-label={`What to play on ${of.device.name}`}
          placeholder="Play an artist, song or station"
          maxLength={300}
          enterkeyhint="go"
        />
      </form>
    </>
  );
}

/** What goes under a device's name for each thing that it can do. */
const CONTROLS: Partial<Record<Capability, (of: Panel) => ComponentChildren>> = {
  level: (of) =>
    of.state.on && <Slider of={of} field="percent" title={of.device.kind === "fan" ? "Speed" : "Brightness"} />,
  color(of) {
    const white = Object.entries(WHITES).find(([, kelvin]) => kelvin === of.state.kelvin)?.[0];
    return of.state.on && <Menu of={of} title="Color" now={of.state.color ?? white} choices={SHADES} />;
  },
  position: (of) => (
    <>
      <Press of={of} does="Close" change={{ position: 0 }} />
      <Press of={of} does="Stop" change={{ halt: true }} />
      <Press of={of} does="Open" change={{ position: 100 }} />
      <Slider of={of} field="position" title="Position" />
    </>
  ),
  lock: (of) => (
    <>
      <Press of={of} does="Lock" change={{ locked: true }} />
      <Press of={of} does="Unlock" change={{ locked: false }} />
    </>
  ),
  climate: Thermostat,
  playback: Player,
  volume: (of) => (
    <>
      <Slider of={of} field="volume" title="Volume" />
      <Press of={of} does={of.state.muted ? "Unmute" : "Mute"} change={{ muted: !of.state.muted }} />
    </>
  ),
  activity: (of) => (
    <>
      <Press of={of} does="Clean" change={{ activity: "cleaning" }} />
      <Press of={of} does="Dock" change={{ activity: "returning" }} />
    </>
  ),
};

function Device({ device }: { device: LiveDevice }): JSX.Element {
  const { name, room, state, capabilities = [], protect } = device;
  const [outcome, setOutcome] = useState<Trial>();
  async function work(change?: DeviceChange, yes = false): Promise<void> {
    const told = await call<Trial>("POST", "device", { name, change, yes }).catch(
      (refusal: Refusal): Trial => ({ ok: false, ...refusal }),
    );
    if (told.asks && !yes && confirm(told.message)) return work(change, true);
    setOutcome(told);
  }
  const of: Panel = { device, state: state ?? {}, work };
  const rgb = COLORS[state?.color ?? ""];
  const isScene = capabilities.includes("trigger");
  const summary = isScene ? "scene" : state ? summaryOf(state, device.class) : "not known yet";
  return (
    <li class="device">
      <span>
        {name}
        <small>{[room, summary, protect && "protected"].filter(Boolean).join(" · ")}</small>
      </span>
      {capabilities.includes("on_off") ? (
        <button
          type="button"
          role="switch"
          aria-checked={Boolean(state?.on)}
          aria-label={name}
          style={{ "--lit": rgb && `rgb(${rgb})` }}
          onClick={() => work({ on: !state?.on })}
        />
      ) : isScene ? (
        <Press of={of} does="Run" change={{ on: true }} />
      ) : (
        (!state || capabilities.includes("reading")) && <Press of={of} does="Read" />
      )}
      <div class="controls">{capabilities.map((capability) => CONTROLS[capability]?.(of))}</div>
      <Failure error={outcome?.ok || outcome?.asks ? undefined : outcome} />
    </li>
  );
}

export function Devices({ devices }: { devices: LiveDevice[] }): JSX.Element {
  return (
    <section aria-label="Devices">
      <h2>Devices</h2>
      {devices.length === 0 && <a href="#setup/devices">Add a device</a>}
      <ul class="plain">
        {devices.map((device) => (
          <Device key={device.name} device={device} />
        ))}
      </ul>
    </section>
  );
}
