export interface InputOptions {
  /** Who holds the pin, as errors and the simulator name it: "the button", "Desk Lamp". */
  owner: string;
  pull: "up" | "down" | "none";
  activeLow: boolean;
  /** A change counts once the level has held for this long, so shorter pulses vanish. */
  debounceMs: number;
  onChange(active: boolean): void;
  /** The pin has stopped working. Release it and claim it again. */
  onLost(error: Error): void;
}

export interface OutputOptions {
  owner: string;
  activeLow?: boolean;
}

export interface Input {
  read(): Promise<boolean>;
  release(): Promise<void>;
}

/** Off from the moment it is claimed, and off again when released, with no pulse at either end. */
export interface Output {
  /** 0 is off, 1 is on, and anything between is that duty cycle of PWM. Resolves once the pin has taken it. */
  write(level: number): Promise<void>;
  release(): Promise<void>;
}

/** One way to reach pins, by BCM number. It holds what it needs only while a pin is claimed. */
export interface Backend {
  input(bcm: number, options: InputOptions): Promise<Input>;
  output(bcm: number, options: Required<OutputOptions>): Promise<Output>;
}
