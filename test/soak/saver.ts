// Saves timers for as long as it lives, and prints the name of each once the save is confirmed.

import { systemClock } from "../../src/base/clock.ts";
import { createAgenda } from "../../src/skills/agenda/agenda.ts";

const agenda = createAgenda(Bun.argv[2], systemClock, () => ({}));
for (;;) {
  const name = crypto.randomUUID();
  await agenda.change(({ timers }) => {
    timers.push({
      id: name,
      name,
      startSeconds: 3600,
      totalSeconds: 3600,
      endsAt: Date.now() + 3600_000,
      clockWasSet: false,
    });
  });
  console.log(name);
}
