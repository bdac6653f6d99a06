import type { Backend } from "./backend.ts";
import { connectPigpiod, type PigpiodSocket } from "./pigpiod-socket.ts";

const INPUT_MODE = 0;
const PULLS = { none: 0, down: 1, up: 2 };
const PWM_RANGE = 1000;

/** A Pi that loses power closes no socket, so each is asked for a sign of life every `heartbeatMs`. */
export function createPigpiod(
  { host, port }: { host: string; port: number },
  { timeoutMs = 4000, heartbeatMs = 5000 } = {},
): Backend {
  const daemon = { host, port, timeoutMs };

  return {
    async input(bcm, { pull, activeLow, debounceMs, onChange, onLost }) {
      let heartbeat: Timer | undefined;
      function close(): void {
        clearInterval(heartbeat);
        heartbeat = undefined;
        commands.close();
        reports.close();
      }
      function lose(error: Error): void {
        // Before the claim is complete, its own failure tells the story.
        if (!heartbeat) return;
        close();
        onLost(error);
      }
      const commands = connectPigpiod(daemon, lose);
      const reports = connectPigpiod(daemon, lose);
      const isActive = (level: number): boolean => (level === 1) !== activeLow;
      const read = async (): Promise<boolean> => isActive(await commands.command("READ", bcm));
      try {
        await commands.command("MODES", bcm, INPUT_MODE);
        await commands.command("PUD", bcm, PULLS[pull]);
        await commands.command("FG", bcm, debounceMs * 1000);
        let active = await read();
        const handle = await reports.openReports((levels) => {
          if (isActive((levels >>> bcm) & 1) === active) return;
          active = !active;
          onChange(active);
        });
        await commands.command("NB", handle, 1 << bcm);
        heartbeat = setInterval(() => commands.command("PIGPV").catch(lose), heartbeatMs);
        return {
          read,
          async release() {
            clearInterval(heartbeat);
            heartbeat = undefined;
            await Promise.all([commands.command("NC", handle), commands.command("FG", bcm, 0)]).finally(close);
          },
        };
      } catch (error) {
        close();
        throw error;
      }
    },

    async output(bcm, { activeLow }) {
      let socket: PigpiodSocket | undefined;
      /** The level to go back to after an outage: never one whose write was reported as failed. */
      let confirmed = 0;
      let writing = 0;

      async function write(level: number): Promise<void> {
        socket ??= connectPigpiod(daemon, () => {
          socket = undefined;
        });
        const { command } = socket;
        const high = activeLow ? 1 - level : level;
        writing++;
        try {
          // WRITE sets the level and only then makes the pin an output; MODES first would pulse a relay.
          if (high === 0 || high === 1) await command("WRITE", bcm, high);
          else await Promise.all([command("PRS", bcm, PWM_RANGE), command("PWM", bcm, Math.round(high * PWM_RANGE))]);
          confirmed = level;
        } finally {
          writing--;
        }
      }

      await write(0).catch((error: unknown) => {
        socket?.close();
        throw error;
      });
      const heartbeat = setInterval(() => {
        if (writing === 0) (socket ? socket.command("PIGPV") : write(confirmed)).catch(() => {});
      }, heartbeatMs);
      return {
        write,
        async release() {
          clearInterval(heartbeat);
          await write(0).finally(() => socket?.close());
        },
      };
    },
  };
}
