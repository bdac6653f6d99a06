import { codeOf, messageOf, PikaError } from "../../base/errors.ts";
import { isDenied, missingGroup } from "../permission.ts";

/** Each call is one transfer, made on a thread of Bun's pool. Failures are system errors with a `code`. */
export interface I2cBus {
  write(address: number, bytes: Uint8Array): Promise<void>;
  readByte(address: number): Promise<number>;
  close(): Promise<void>;
}

export type OpenBus = (number: number) => Promise<I2cBus>;

export const openI2cBus: OpenBus = async (number) => {
  const { default: i2c } = await import("i2c-bus");
  const bus = await i2c.openPromisified(number);
  return {
    write: async (address, bytes) => void (await bus.i2cWrite(address, bytes.length, Buffer.from(bytes))),
    readByte: async (address) => (await bus.i2cRead(address, 1, Buffer.alloc(1))).buffer.readUInt8(0),
    close: () => bus.close(),
  };
};

export const hex = (address: number): string => `0x${address.toString(16).toUpperCase()}`;

/** Bus drivers differ in what they call a byte that nobody acknowledged. */
export const isUnanswered = (error: unknown): boolean => ["EREMOTEIO", "ENXIO", "EIO"].includes(codeOf(error) ?? "");

export function explainI2c(cause: unknown, bus: number, addresses: number[]): PikaError {
  if (isDenied(cause)) return missingGroup("i2c", `I2C bus ${bus}`, cause);
  if (codeOf(cause) === "ENOENT") {
    return new PikaError("i2c_off", `I2C is off: there is no /dev/i2c-${bus}.`, {
      hint: 'Turn it on with "sudo raspi-config nonint do_i2c 0", or check [display] bus.',
      cause,
    });
  }
  if (codeOf(cause) === "EBUSY") {
    return new PikaError("display_busy", "A kernel driver has taken the display.", {
      hint: "Take the ssd1306 or sh1106 overlay out of config.txt, and reboot.",
      cause,
    });
  }
  if (isUnanswered(cause)) {
    return new PikaError("display_absent", `No display answers at ${addresses.map(hex).join(" or ")}.`, {
      hint: "Check its four wires: VCC to pin 1, SDA to pin 3, SCL to pin 5 and GND to pin 9. Boards differ in their order.",
      cause,
    });
  }
  return new PikaError("display_failed", `I2C bus ${bus} does not work.`, {
    hint: `The system said "${messageOf(cause)}". Look for a short between SDA or SCL and ground, and keep the wires short.`,
    cause,
  });
}
