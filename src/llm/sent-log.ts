const MOST_CHARACTERS = 2_000_000;

export interface Sent {
  /** Milliseconds since the epoch. */
  time: number;
  host: string;
  /** The request's JSON. A key travels in a header, so it is not here. */
  body: string;
}

/** The latest requests to a language model's server, in memory only. */
export class SentLog {
  private readonly entries: Sent[] = [];
  private characters = 0;

  add(host: string, request: object): void {
    const body = JSON.stringify(request);
    this.entries.push({ time: Date.now(), host, body });
    this.characters += body.length;
    while (this.characters > MOST_CHARACTERS) this.characters -= this.entries.shift()?.body.length ?? 0;
  }

  between(from: number, to: number): Sent[] {
    return this.entries.filter(({ time }) => time >= from && time <= to);
  }
}
