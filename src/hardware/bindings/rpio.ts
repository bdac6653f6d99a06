import { mapWords } from "../libc.ts";

// Indexes of 32-bit words in the GPIO block of the BCM2835 to BCM2711.
const GPFSEL0 = 0x00 / 4;
const GPSET0 = 0x1c / 4;
const GPCLR0 = 0x28 / 4;
const GPLEV0 = 0x34 / 4;
const GPPUD = 0x94 / 4;
const GPPUDCLK0 = 0x98 / 4;
const GPPUPPDN0 = 0xe4 / 4;
const GPPUPPDN3 = 0xf0 / 4;

/** What chips before the BCM2711 give for a register that they lack: "gpio" in ASCII. */
const UNMAPPED = 0x6770696f;
/** rpio counts off, down, up as the BCM2835 does; the BCM2711 has the last two the other way round. */
const BCM2711_PULLS = [0, 2, 1];
/** The datasheet asks for 150 cycles on each side of the pull clock. */
const PULL_SETTLE_MS = 0.01;

export type Registers = Record<number, number>;
let registers: Registers = {};

export const mapGpiomem = (): Registers => mapWords("/dev/gpiomem", 4096);

/** rpio is one object for the whole process, and so is the block of registers behind it. */
export function attach(block: Registers): void {
  registers = block;
}

function setField(word: number, shift: number, mask: number, value: number): void {
  registers[word] = (((registers[word] ?? 0) & ~(mask << shift)) | (value << shift)) >>> 0;
}

function settle(): void {
  const end = performance.now() + PULL_SETTLE_MS;
  while (performance.now() < end);
}

/** The addon maps the registers here. The back end has done so already, to explain a failure better. */
export function rpio_init(): void {}

export function gpio_function(pin: number, mode: number): void {
  setField(GPFSEL0 + Math.floor(pin / 10), (pin % 10) * 3, 0b111, mode);
}

export function gpio_read(pin: number): number {
  return ((registers[GPLEV0] ?? 0) >>> pin) & 1;
}

export function gpio_write(pin: number, high: number): void {
  registers[high ? GPSET0 : GPCLR0] = 1 << pin;
}

export function gpio_pud(pin: number, pull: number): void {
  if (registers[GPPUPPDN3] !== UNMAPPED) {
    setField(GPPUPPDN0 + (pin >> 4), (pin % 16) * 2, 0b11, BCM2711_PULLS[pull] ?? 0);
    return;
  }
  registers[GPPUD] = pull;
  settle();
  registers[GPPUDCLK0] = 1 << pin;
  settle();
  registers[GPPUD] = 0;
  registers[GPPUDCLK0] = 0;
}
