import type { Link } from "../../machines/link.ts";
import type { Banner } from "../../machines/status.ts";
import { can } from "../home/capabilities.ts";
import type { DeviceInfo, Home } from "../home/device.ts";
import { spokenKey } from "../home/names.ts";

export const isInRoom = ({ room = "", roomAliases = [] }: DeviceInfo, pikasRoom = ""): boolean =>
  [room, ...roomAliases].some((name) => spokenKey(name) === spokenKey(pikasRoom));

/** Keeps what plays in Pika's room on the idle screen, until the link's signal aborts. */
export function showPlaying(home: Home, room: () => string | undefined, { send, signal, watch }: Link): void {
  const allPlayers = (): DeviceInfo[] => home.devices().filter((it) => can(it, "playback"));
  let players = allPlayers();
  // An earlier home may have left its banner up.
  let shown: Banner | undefined;
  watch(({ banners }) => {
    shown = banners.playing;
  });

  function show(change?: "state" | "devices"): void {
    if (change === "devices") players = allPlayers();
    const [banner] = players.flatMap((player) => {
      const { playback, title, artist } = home.peek(player.name) ?? {};
      return playback === "playing" && isInRoom(player, room()) ? [{ title: title || player.name, text: artist }] : [];
    });
    if (Bun.deepEquals(banner, shown)) return;
    shown = banner;
    send({ type: "banner.changed", id: "playing", banner });
  }

  signal.addEventListener("abort", home.subscribe(show), { once: true });
  show();
}
