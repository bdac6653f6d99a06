import { type Protocol, viaOf } from "../protocol.ts";
import { gpio } from "./gpio.ts";
import { http } from "./http.ts";
import { mpd } from "./mpd.ts";
import { mqtt } from "./mqtt.ts";
import { shelly } from "./shelly.ts";
import { tasmota } from "./tasmota.ts";
import { virtual } from "./virtual.ts";
import { wled } from "./wled.ts";
import { zigbee2mqtt } from "./zigbee2mqtt.ts";

/** Every value of a device's `via`. */
export const PROTOCOLS = [virtual, gpio, zigbee2mqtt, mqtt, tasmota, shelly, wled, http, mpd] as const;

const BY_VIA = new Map<string, Protocol>(PROTOCOLS.map((protocol) => [viaOf(protocol), protocol]));

export const protocolOf = ({ via }: { via: string }): Protocol => BY_VIA.get(via) as Protocol;
