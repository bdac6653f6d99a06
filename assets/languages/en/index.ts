import alarms from "./alarms.toml";
import cancel from "./cancel.toml";
import clock from "./clock.toml";
import devices from "./devices.toml";
import timers from "./timers.toml";
import volume from "./volume.toml";

/** Where the templates of two skills fit one sentence, the earlier skill has it. */
export const SKILL_FILES = [cancel, clock, timers, alarms, volume, devices];
