import { faultOf } from "./faults.ts";
import { chart } from "./setup.ts";
import { DRIVERS, type DriverName } from "./status.ts";

function supervised(driver: DriverName) {
  const guard = { type: "isThisDriver", params: driver } as const;
  const clearTrouble = { type: "clearTrouble", params: driver } as const;
  return chart.createStateConfig({
    initial: "UP",
    on: { "driver.outdated": { guard, target: ".UP", actions: clearTrouble } },
    states: {
      UP: {
        invoke: {
          id: driver,
          // All drivers have one shape, but the types want a single name.
          src: driver as "button",
          onError: {
            target: "DOWN",
            actions: {
              type: "keepTrouble",
              params: ({ event }) => ({ part: driver, fault: faultOf(event.error, driver) }),
            },
          },
        },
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
