import starter from "../../assets/starter.toml" with { type: "text" };

/** The commented first file, which is also what Pika runs with when there is no file. */
export function starterSettings(): string {
  return starter;
}
