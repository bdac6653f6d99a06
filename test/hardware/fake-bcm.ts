/** The GPIO registers of a BCM2835 or BCM2711, as their datasheets describe them. */
export function fakeBcm(chip) {
  const pins = Array.from({ length: 32 }, () => ({ latch: 0, pull: "down", history: [] }));
  const words = new Uint32Array(1024);
  const isOutput = (pin) => ((words[Math.floor(pin / 10)] >> (3 * (pin % 10))) & 7) === 1;
  const measure = (pin) => (isOutput(pin) ? pins[pin].latch : (pins[pin].driven ?? Number(pins[pin].pull === "up")));
  const hasPullRegisters = chip === "bcm2711";
  const isPullRegister = (offset) => offset >= 0xe4 && offset <= 0xf0;

  function write(offset, value) {
    words[offset / 4] = value;
    for (const [number, pin] of pins.entries()) {
      const chosen = (value >>> number) & 1;
      if (offset === 0x1c && chosen) pin.latch = 1;
      if (offset === 0x28 && chosen) pin.latch = 0;
      if (offset === 0x98 && chosen && !hasPullRegisters) pin.pull = ["none", "down", "up"][words[0x94 / 4]];
      if (offset === 0xe4 + 4 * (number >> 4) && hasPullRegisters) {
        pin.pull = ["none", "up", "down"][(value >>> (2 * (number % 16))) & 3];
      }
      if (isOutput(number)) pin.history.push(pin.latch);
    }
  }
  function read(offset) {
    if (offset === 0x34) return pins.reduce((levels, _, pin) => levels + measure(pin) * 2 ** pin, 0);
    return isPullRegister(offset) && !hasPullRegisters ? Buffer.from("gpio").readUInt32BE() : words[offset / 4];
  }

  return {
    registers: new Proxy(words, { get: (_, word) => read(4 * word), set: (_, word, value) => !write(4 * word, value) }),
    measure,
    history: (pin) => pins[pin].history,
    drive(pin, high) {
      pins[pin].driven = Number(high);
    },
  };
}
