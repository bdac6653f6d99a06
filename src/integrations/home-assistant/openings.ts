import { jammed, unable } from "../../home/failures.ts";
import { numberOf } from "../json.ts";
import { clamp, hasSetOff } from "../levels.ts";
import { type Call, type Domain, type Shown, supports } from "./domain.ts";

const LIFT = { open: 1, close: 2, set: 4, stop: 8 };
const TILT = { open: 16, close: 32, stop: 64, set: 128 };

/** Slats that only turn, as on a pergola, are open as far as they are tilted. */
const onlyTilts = (shown: Shown): boolean =>
  !supports(shown, LIFT.open | LIFT.close | LIFT.set) && supports(shown, TILT.open | TILT.close | TILT.set);

const isMoving = ({ state }: Shown): boolean => state === "opening" || state === "closing";

function positionIn(shown: Shown): number | undefined {
  const exact = numberOf(shown.attributes[onlyTilts(shown) ? "current_tilt_position" : "current_position"]);
  if (exact !== undefined) return clamp(Math.round(exact), 0, 100);
  if (shown.state === "closed") return 0;
  return shown.state === "open" || isMoving(shown) ? 100 : undefined;
}

function moving(position: number, shown: Shown): Pick<Call, "isDone" | "isUnderWay"> {
  const from = positionIn(shown);
  // One that is worked by radio, and hears nothing back, has no word to give.
  if (shown.attributes.assumed_state) return {};
  const way = position === 100 || (position > 0 && position > (from ?? 0)) ? "opening" : "closing";
  const otherWay = way === "opening" ? "closing" : "opening";
  return {
    isUnderWay: ({ state }) => state === way && shown.state !== way,
    isDone: (now) => now.state === way || (now.state !== otherWay && hasSetOff(from, positionIn(now), position)),
  };
}

export const positioned = (kind: "cover" | "valve"): Domain => ({
  kind,
  stateIn(shown) {
    const position = positionIn(shown);
    return position === undefined ? undefined : { position };
  },
  callsFor({ position, halt }, shown) {
    const [bits, what, key] = onlyTilts(shown) ? [TILT, "cover_tilt", "tilt_position"] : [LIFT, kind, "position"];
    if (halt || position === undefined) {
      if (!supports(shown, bits.stop)) throw unable("halt");
      // Many go on showing their last movement.
      return [{ service: `stop_${what}` }];
    }
    const wanted = Math.round(position);
    const end = wanted === 0 ? "close" : wanted === 100 ? "open" : undefined;
    if (end && supports(shown, bits[end])) return [{ service: `${end}_${what}`, ...moving(wanted, shown) }];
    if (!supports(shown, bits.set)) throw unable(end ? "position" : "partly");
    return [{ service: `set_${what}_position`, data: { [key]: wanted }, ...moving(wanted, shown) }];
  },
});

/** An "open" lock has drawn its latch back too. */
const UNLOCKED = ["unlocked", "open", "opening"];

export const lock: Domain = {
  kind: "lock",
  stateIn: ({ state }) =>
    ["locked", "locking", "unlocking", ...UNLOCKED].includes(state) ? { locked: state === "locked" } : undefined,
  faultIn: ({ state }) => (state === "jammed" ? jammed() : undefined),
  callsFor: ({ locked }) => [
    locked
      ? { service: "lock", isDone: ({ state }) => state === "locked" }
      : { service: "unlock", isDone: ({ state }) => UNLOCKED.includes(state) },
  ],
};
