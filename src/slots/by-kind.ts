/** The devices that a mention means by a noun, a place or "everything". */
import type { DeviceInfo } from "../home/device.ts";
import { byPartOfName, firstFilled, isPlural, pick, placeOf, within } from "./by-name.ts";
import type { Mention } from "./mentions.ts";
import type { Search, Targets } from "./target-type.ts";

/** Those of `devices` that the nouns fit best: by their own word for it, or else by a near one. */
function fitting(devices: DeviceInfo[], nouns: string[], mention: Mention, search: Search): DeviceInfo[] {
  const { home, suits, kind, wary } = search;
  const { everything, excepted } = mention;
  if (!nouns.length) {
    if (everything) return excepted ? devices : devices.filter(suits);
    return devices.filter((device) => (wary ? home.isOfSort(device, [kind]) : suits(device)));
  }
  const near = devices.filter((device) => nouns.every((noun) => home.goesBy(device, noun)));
  const exact = near.filter((device) => nouns.some((noun) => home.isOfSort(device, home.nouns.get(noun))));
  const suited = firstFilled(exact.filter(suits), near.filter(suits));
  // "Close the light" finds a light, but "open the door" no lock if the home has a door that opens.
  const isLastResort = (): boolean =>
    ![...home.devices.values()].some((device) => suits(device) && nouns.every((noun) => home.goesBy(device, noun)));
  return suited.length || !exact.length || !(placeOf(mention) || isLastResort()) ? suited : exact;
}

export function byKind(mention: Mention, search: Search): Targets {
  const { home, reach, travels } = search;
  const { language } = home;
  const { scope, all, both, everything, excepted } = mention;
  const nouns = mention.nouns.filter((noun, at) => at === 0 || !language.holds(noun, "targets.control"));
  const kind = (search.wary && home.kindOf(nouns.at(-1))) || search.kind;
  const everywhere = [...home.devices.values()];
  const isOne = nouns.length > 0 && !all && !isPlural(nouns, home);
  const isWide = scope === "home" || (!scope && (all || everything || (reach === "home" && !isOne)));
  const place = placeOf(mention) ?? (isWide ? everywhere : undefined);
  const anywhere = (): DeviceInfo[] => fitting(everywhere, nouns, mention, search);
  const inReach = fitting(place ?? home.here, nouns, mention, search);
  const narrow = home.singular(nouns.find((noun) => language.holds(home.singular(noun), "targets.narrow_noun")) ?? "");
  const narrowed = (devices: DeviceInfo[]): DeviceInfo[] => within(devices, home.byWord.get(narrow) ?? []);
  if (both) {
    const pairs = [inReach, ...(place ? [] : [anywhere()])].flatMap((devices) => [narrowed(devices), devices]);
    const pair = pairs.find(({ length }) => length === 2);
    if (pair || inReach.length > 2) return pick(pair ?? inReach, 2, mention, search);
  }
  if (inReach.length) {
    const devices = firstFilled(narrowed(inReach), inReach);
    if (isOne && (devices !== inReach || language.holds(nouns.at(-1), "targets.single_noun")))
      return pick(devices, 1, mention, search);
    const left = search.spares && !excepted ? devices.filter((device) => !device.protect) : devices;
    if (left.length || !(all || everything)) return { devices: firstFilled(left, devices) };
    return { devices: [], reason: language.say("targets.all_protected") };
  }
  const found = anywhere();
  const elsewhere = firstFilled(narrowed(found), found);
  // In "the window light" and "the fan socket", the first noun is part of a name.
  if (!elsewhere.length && new Set(nouns.map((noun) => home.kindOf(noun))).size > 1) {
    return byPartOfName({ ...mention, modifiers: nouns.slice(0, -1), nouns: nouns.slice(-1) }, search);
  }
  const isUnplaced = travels || (!place && (!scope || (!search.wary && search.impliesHere)));
  if (isUnplaced && elsewhere.length && (elsewhere.length === 1 || (reach && !isOne))) return { devices: elsewhere };
  if (isUnplaced && elsewhere.length && !search.wary)
    return { devices: [], kind, choices: elsewhere.map(({ name }) => name) };
  const reason = language.say("targets.none_known", {
    kind: nouns.length ? home.singular(`${nouns.at(-1)}`) : language.kind(kind),
    there: elsewhere.length > 0,
  });
  return { devices: [], kind, reason: place || !elsewhere.length ? reason : undefined };
}
