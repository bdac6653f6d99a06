import type { ComponentChildren, JSX } from "preact";

/** A verdict with its next step. Screen readers announce it. */
export function Notice(props: { tone: string; message: string; hint?: string; title?: string }): JSX.Element {
  return (
    <p class={`notice ${props.tone}`} role={props.tone === "failed" ? "alert" : "status"}>
      {props.title && <strong>{props.title} </strong>}
      {props.message}
      {props.hint && <small>{props.hint}</small>}
    </p>
  );
}

export function Failure({ error }: { error?: { message: string; hint?: string } }): JSX.Element | null {
  return error ? <Notice tone="failed" message={error.message} hint={error.hint} /> : null;
}

export function FileButton(props: {
  accept: string;
  onFile(file: File): void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="button">
      {props.children}
      <input
        type="file"
        class="unseen"
        accept={props.accept}
        onChange={({ currentTarget }) => {
          const [file] = currentTarget.files ?? [];
          currentTarget.value = "";
          if (file) props.onFile(file);
        }}
      />
    </label>
  );
}

const CLOCK = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

export const timeOfDay = (time: number): string => CLOCK.format(time);

export function duration(ms: number): string {
  return ms >= 1000 ? `${(ms / 1000).toFixed(2)} s` : `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** A settings key or a part's name, as a label. */
export function titleOf(key: string): string {
  const words = key
    .replaceAll("_", " ")
    .replace(/\b(url|api|gpio|mqtt|mcp|http|led|llm|pwm|ssid|id|ca)\b/g, (short) => {
      return short.toUpperCase();
    });
  return (
    { wifi: "Wi-Fi", home_assistant: "Home Assistant", zigbee2mqtt: "Zigbee2MQTT" }[key] ??
    words.charAt(0).toUpperCase() + words.slice(1)
  );
}
