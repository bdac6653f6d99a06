import { virtual } from "./virtual.ts";

/** Every value of a device's `via`. */
export const PROTOCOLS = [virtual] as const;
