import type { Capability, DeviceState } from "../../home/capabilities.ts";
import { nothingFound, unable } from "../../home/failures.ts";
import { spokenKey } from "../../home/names.ts";
import { type Fields, fieldsOf, listOf, numberOf, textOf } from "../json.ts";
import { clamp } from "../levels.ts";
import { type Call, type Domain, type Shown, supports } from "./domain.ts";

const CAN = {
  pause: 1,
  setVolume: 4,
  mute: 8,
  previous: 16,
  next: 32,
  turnOn: 128,
  turnOff: 256,
  playMedia: 512,
  selectSource: 2048,
  stop: 4096,
  play: 16_384,
  search: 4_194_304,
};
/** Amplifiers have steps of their own. */
const NEAR_VOLUME = 3;
const MAX_TITLE = 500;

const isOff = ({ state }: Shown): boolean => state === "off" || state === "standby";
const playbackIn = ({ state }: Shown): DeviceState["playback"] =>
  state === "playing" || state === "buffering" ? "playing" : state === "paused" ? "paused" : "idle";

function volumeIn({ attributes }: Shown): number | undefined {
  const level = numberOf(attributes.volume_level);
  return level === undefined ? undefined : clamp(Math.round(level * 100), 0, 100);
}

function needing(feature: number, lack: string, shown: Shown, call: Call): Call {
  if (!supports(shown, feature)) throw unable(lack);
  // A player that is worked by infrared can't confirm.
  return shown.attributes.assumed_state ? { ...call, isDone: undefined } : call;
}

function transport(playback: DeviceState["playback"], shown: Shown): Call {
  if (playback === "playing") {
    const isDone = (now: Shown): boolean => now.state === "on" || playbackIn(now) === "playing";
    return needing(CAN.play, "resume", shown, { service: "media_play", isDone });
  }
  // A radio stream can only be stopped, and some speakers only paused.
  const stops = playback === "idle" ? supports(shown, CAN.stop) : !supports(shown, CAN.pause);
  const isDone = (now: Shown): boolean => playbackIn(now) !== "playing";
  return needing(CAN.pause | CAN.stop, "pause", shown, { service: stops ? "media_stop" : "media_pause", isDone });
}

function switchingOff(shown: Shown): Call[] {
  if (isOff(shown)) return [];
  // A speaker that is always on is as good as off once it is quiet.
  if (!supports(shown, CAN.turnOff)) return playbackIn(shown) === "playing" ? [transport("idle", shown)] : [];
  const isDone = (now: Shown): boolean => isOff(now) || now.state === "idle";
  return [needing(CAN.turnOff, "on", shown, { service: "turn_off", isDone })];
}

function playingFirst(response: Fields, query: string): Call {
  const found = listOf(response.result)
    .map(fieldsOf)
    .find(({ can_play }) => can_play !== false);
  if (!found) throw nothingFound(query);
  const { media_content_id, media_content_type } = found;
  const isDone = (now: Shown): boolean => playbackIn(now) === "playing";
  return { service: "play_media", data: { media_content_id, media_content_type }, isDone };
}

/** An input, an app or a favourite of that very name comes before a search. */
function finding(query: string, shown: Shown): Call {
  const sources = supports(shown, CAN.selectSource) ? listOf(shown.attributes.source_list) : [];
  const source = sources.find((name) => spokenKey(String(name)) === spokenKey(query));
  if (source) return { service: "select_source", data: { source } };
  if (!supports(shown, CAN.search) || !supports(shown, CAN.playMedia)) throw unable("query");
  return { service: "search_media", data: { search_query: query }, next: (found) => playingFirst(found, query) };
}

function settingVolume(volume: number, shown: Shown): Call {
  const [before, data] = [volumeIn(shown), { volume_level: volume / 100 }];
  const isDone = (now: Shown): boolean =>
    volumeIn(now) !== before || Math.abs((before ?? volume) - volume) <= NEAR_VOLUME;
  return needing(CAN.setVolume, "volume", shown, { service: "volume_set", data, isDone });
}

export const player: Domain = {
  kind: "player",
  stateIn(shown) {
    if (shown.state === "unknown") return undefined;
    const { is_volume_muted, media_title, media_artist } = shown.attributes;
    return {
      on: !isOff(shown),
      playback: playbackIn(shown),
      volume: volumeIn(shown),
      muted: typeof is_volume_muted === "boolean" ? is_volume_muted : undefined,
      title: textOf(media_title)?.slice(0, MAX_TITLE) || undefined,
      artist: textOf(media_artist)?.slice(0, MAX_TITLE) || undefined,
    };
  },
  traitsIn(shown) {
    const needs: [Capability, number][] = [
      ["on_off", CAN.turnOn | CAN.turnOff | CAN.pause | CAN.stop],
      ["playback", CAN.play | CAN.pause | CAN.stop | CAN.playMedia | CAN.next | CAN.selectSource],
      ["volume", CAN.setVolume | CAN.mute],
    ];
    return { capabilities: needs.flatMap(([capability, bits]) => (supports(shown, bits) ? capability : [])) };
  },
  callsFor({ on, query, skip, playback, volume, muted }, shown) {
    if (on === false) return switchingOff(shown);
    const calls: Call[] = [];
    const starts = query !== undefined || playback === "playing";
    if (isOff(shown) && (starts ? supports(shown, CAN.turnOn) : on)) {
      calls.push(needing(CAN.turnOn, "on", shown, { service: "turn_on", isDone: (now) => !isOff(now) }));
    }
    if (volume !== undefined) calls.push(settingVolume(volume, shown));
    if (muted !== undefined) {
      const isDone = ({ attributes }: Shown): boolean => (attributes.is_volume_muted ?? muted) === muted;
      const data = { is_volume_muted: muted };
      calls.push(needing(CAN.mute, "muted", shown, { service: "volume_mute", data, isDone }));
    }
    if (skip) calls.push(needing(CAN[skip], "skip", shown, { service: `media_${skip}_track` }));
    if (query) calls.push(finding(query, shown));
    else if (playback) calls.push(transport(playback, shown));
    return calls;
  },
};
