import { version } from "../../package.json";

/** Defined by the build, and only in the executable. */
declare const BUILT_VERSION: string | undefined;

export const VERSION: string = typeof BUILT_VERSION === "string" ? BUILT_VERSION : version;
