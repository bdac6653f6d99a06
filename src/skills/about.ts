import { networkInterfaces } from "node:os";
import { VERSION } from "../base/version.ts";
import type { Skill } from "./skill.ts";
import { listed } from "./wording.ts";

function addressInWords(): string {
  const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  const addresses = all.filter(({ family, internal }) => family === "IPv4" && !internal).map(({ address }) => address);
  return addresses.length > 0 ? `My address is ${listed(addresses.slice(0, 2))}.` : "I'm not on a network.";
}

/** How a Pika with no screen can be found. */
export const aboutSkill: Skill = {
  phrases: [
    { name: "pika address", sentences: ["(what's|what is) your (IP|network) address"], answer: addressInWords },
    {
      name: "pika version",
      sentences: ["(what|which) [software] version are you running", "(what's|what is) your software version"],
      answer: () => `I'm running version ${VERSION}.`,
    },
  ],
};
