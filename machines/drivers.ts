import { troubleOnError } from "./faults.ts";
import { chart } from "./setup.ts";
import { DRIVERS, type DriverName } from "./status.ts";

function supervised(driver: DriverName) {
  const guard = { type: "isThisDriver", params: driver } as const;
  // The API and the log call the announcer's trouble "discovery".
  const part = driver === "announcer" ? "discovery" : driver;
  const clearTrouble = { type: "clearTrouble", params: part } as const;
  return chart.createStateConfig({
    initial: "UP",
    on: { "driver.outdated": { guard, target: ".UP", actions: clearTrouble } },
    states: {
      UP: {
        // All drivers have one shape, but the types want a single name.
        invoke: { id: driver, src: driver as "button", onError: troubleOnError("DOWN", part) },
        on: { "driver.ready": { guard, actions: clearTrouble } },
      },
      DOWN: { after: { driverRetry: "UP" } },
    },
  });
}

export const drivers = chart.createStateConfig({
  description: "Each driver holds its hardware while UP, and is started again after it fails",
  type: "parallel",
  states: Object.fromEntries(DRIVERS.map((driver) => [driver, supervised(driver)])),
});
