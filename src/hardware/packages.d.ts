// Neither package ships types; these cover what Pika calls.

declare module "rpio" {
  const rpio: {
    INPUT: number;
    OUTPUT: number;
    PULL_OFF: number;
    PULL_DOWN: number;
    PULL_UP: number;
    PIN_PRESERVE: number;
    init(options: { gpiomem: boolean; mapping: "gpio"; mock: false; close_on_exit: boolean }): void;
    open(pin: number, mode: number, pullOrLevel: number): void;
    read(pin: number): number;
    write(pin: number, level: number): void;
    close(pin: number, reset?: number): void;
    on(event: "warn", listener: (message: string) => void): void;
    off(event: "warn", listener: (message: string) => void): void;
  };
  export default rpio;
}

declare module "i2c-bus" {
  const i2c: {
    openPromisified(bus: number): Promise<{
      i2cRead(address: number, length: number, buffer: Buffer): Promise<{ buffer: Buffer }>;
      i2cWrite(address: number, length: number, buffer: Buffer): Promise<unknown>;
      close(): Promise<void>;
    }>;
  };
  export default i2c;
}
