/** A pin as an owner writes it: a BCM number (21, "GPIO21") or a place on the 40-pin header ("pin 40", "BOARD40"). */
export type Pin = number | string;

// biome-ignore format: laid out as on the board, odd positions on the left
const HEADER = [
  "3.3 V", "5 V",
  2, "5 V",
  3, "ground",
  4, 14,
  "ground", 15,
  17, 18,
  27, "ground",
  22, 23,
  "3.3 V", 24,
  10, "ground",
  9, 25,
  11, 8,
  "ground", 7,
  0, 1,
  5, "ground",
  6, 12,
  13, "ground",
  19, 16,
  26, 20,
  "ground", 21,
];

const HIGHEST_BCM = 27;
const WRITTEN_PIN = /^(?:(?:(?<header>pin|board|header|physical|j8:)|gpio|bcm)[ _]?)?(?<number>\d{1,3})$/i;

/** The BCM number, or why `pin` is none. */
export function readPin(pin: Pin): { bcm: number } | { problem: string } {
  const written = WRITTEN_PIN.exec(String(pin).trim())?.groups;
  if (!written) return { problem: 'must be a GPIO number such as 21, or a header position such as "pin 40"' };
  const number = Number(written.number);
  if (!written.header) {
    if (number <= HIGHEST_BCM) return { bcm: number };
    const guess =
      typeof HEADER[number - 1] === "number" ? `; for that position on the header, write "pin ${number}"` : "";
    return { problem: `must be a GPIO number from 0 to ${HIGHEST_BCM}${guess}` };
  }
  const role = HEADER[number - 1];
  if (role === undefined) return { problem: `must be a header position from 1 to ${HEADER.length}` };
  return typeof role === "number" ? { bcm: role } : { problem: `must be a GPIO, but pin ${number} is ${role}` };
}

/** For pins that the settings' schema has let through. */
export function bcmOf(pin: Pin): number {
  const read = readPin(pin);
  if ("problem" in read) throw new RangeError(`${pin} ${read.problem}`);
  return read.bcm;
}

/** Both numberings, such as "GPIO 21 (pin 40)", since mixing them up is the commonest wiring fault. */
export function describePin(bcm: number): string {
  return `GPIO ${bcm} (pin ${HEADER.indexOf(bcm) + 1})`;
}
