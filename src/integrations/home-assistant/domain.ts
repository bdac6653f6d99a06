import type { DeviceChange, DeviceKind, DeviceState } from "../../home/capabilities.ts";
import type { DeviceFailure } from "../../home/failures.ts";
import { type Fields, fieldsOf, numberOf } from "../json.ts";
import type { Traits } from "../protocol.ts";

/** An entity as Home Assistant shows it just now. */
export interface Shown {
  state: string;
  attributes: Fields;
}

export const shownIn = ({ state, attributes }: Fields): Shown => ({
  state: String(state),
  attributes: fieldsOf(attributes),
});

/** One service call. Its result says only that the integration took it: the device's word is the state that follows. */
export interface Call {
  service: string;
  data?: Fields;
  /** Left out where no state tells. */
  isDone?(now: Shown): boolean;
  /** Counts even before the result, which some integrations hold back until the device has arrived. */
  isUnderWay?(now: Shown): boolean;
  /** The call that its response leads to. */
  next?(response: Fields): Call;
}

/** How the entities of one domain are read and driven. */
export interface Domain {
  kind: DeviceKind;
  /** Undefined for a state that says nothing, such as "unknown". */
  stateIn(shown: Shown): DeviceState | undefined;
  faultIn?(shown: Shown): DeviceFailure | undefined;
  traitsIn?(shown: Shown, temperatureUnit: unknown): Traits;
  /** The calls that make `change`, in order. Refuses what the entity can't do, which Home Assistant may quietly drop. */
  callsFor(change: DeviceChange, shown: Shown): Call[];
}

/** Whether it has any of these bits of `supported_features`. */
export const supports = ({ attributes }: Shown, features: number): boolean =>
  ((numberOf(attributes.supported_features) ?? 0) & features) !== 0;
