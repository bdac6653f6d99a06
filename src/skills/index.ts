export { alarms } from "./alarms/skill.ts";
export { announce } from "./announce/skill.ts";
export { clock } from "./clock/skill.ts";
export { conversation } from "./conversation/skill.ts";
export { devices } from "./devices/skill.ts";
export { commands } from "./own-commands/skill.ts";
export { timers } from "./timers/skill.ts";
export { volume } from "./volume/skill.ts";
