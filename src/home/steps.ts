/** The steps of a scene or an own command: which devices, and what they are to do. */
import { z } from "zod";
import { label } from "../base/settings-fields.ts";
import { CAPABILITIES, can, DEVICE_KINDS, type DeviceChange, stateFieldsOf } from "./capabilities.ts";
import { tidy } from "./changes.ts";
import type { DeviceInfo, SceneStep } from "./device.ts";
import { deviceFinder, spokenKey } from "./names.ts";

const fieldsOf = (kind: DeviceInfo["kind"]): string[] => [
  ...stateFieldsOf({ kind }),
  ...stateFieldsOf({ kind }, "does"),
];

/** A table of state fields, each marked with the kinds that have it, so that a form can leave out the others. */
export function byKind<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const marked = Object.entries(shape).map(([field, schema]) => {
    const forKinds = DEVICE_KINDS.filter((kind) => fieldsOf(kind).includes(field));
    return [field, schema.meta({ ...schema.meta(), forKinds })];
  });
  return z.strictObject(Object.fromEntries(marked) as Shape).partial();
}

const { level, color, position, lock, climate, playback, volume, activity } = CAPABILITIES;

const stepSchema = z
  .strictObject({
    device: label.optional().describe("The device's name; or leave it out, and pick devices by the next five keys"),
    group: label.optional().describe("The devices of this group"),
    room: label.optional().describe("The devices in this room"),
    floor: label.optional().describe("The devices on this floor"),
    kind: z.enum(DEVICE_KINDS).optional().describe("The devices of this kind"),
    class: label.optional().describe("The devices of this class, such as blind"),
    ...byKind({
      on: z.boolean().describe("Whether to switch it on or off; a step that sets nothing switches on"),
      ...level.sets,
      ...color.sets,
      ...position.sets,
      ...lock.sets,
      ...climate.sets,
      ...playback.sets,
      query: playback.does.query.describe("What a player is to find and play"),
      ...volume.sets,
      ...activity.sets,
    }).shape,
  })
  .refine((step) => step.device ?? step.group ?? step.room ?? step.floor ?? step.kind ?? step.class, {
    path: ["device"],
    error: "is missing; give a device, group, room, floor, kind or class",
  });
export const stepsSchema = z.array(stepSchema).max(200);
export type WrittenStep = z.infer<typeof stepSchema>;

export function changeOf({ device, group, room, floor, kind, class: _, ...fields }: WrittenStep): DeviceChange {
  const change = tidy(fields);
  const switchesOn = Object.keys(change).length === 0 || (change.percent ?? change.color ?? change.kelvin);
  return switchesOn ? { on: true, ...change } : change;
}

/** The first field of `change` that the device can't be given. */
export function lackOf(device: DeviceInfo, change: DeviceChange): string | undefined {
  const settable = [...stateFieldsOf(device, "sets"), ...stateFieldsOf(device, "does")];
  return Object.keys(change).find((field) => !settable.includes(field));
}

const isAmong = (written: string | undefined, ...names: (string | undefined)[]): boolean =>
  written === undefined || names.some((name) => name !== undefined && spokenKey(name) === spokenKey(written));

/** Returns the way to find a step's devices. With `device`, more than one means that the name is not clear. */
export function stepFinder(devices: DeviceInfo[]): (step: WrittenStep) => DeviceInfo[] {
  const find = deviceFinder(devices);
  return (step) => {
    const picked = (step.device === undefined ? devices : find(step.device)).filter(
      ({ groups = [], room, roomAliases = [], floor, floorAliases = [], kind, class: sort }) =>
        isAmong(step.kind, kind) &&
        isAmong(step.class, sort) &&
        isAmong(step.group, ...groups) &&
        isAmong(step.room, room, ...roomAliases) &&
        isAmong(step.floor, floor, ...floorAliases),
    );
    if (step.device !== undefined) return picked;
    const change = changeOf(step);
    // As with "everything", what is protected has to be named, if only as a member of a group.
    return picked.filter((it) => !lackOf(it, change) && !can(it, "trigger") && (step.group || !it.protect));
  };
}

/**
 * Each device once, with all that the steps ask of it, and a later step winning. A step that finds nothing, or a name
 * that is not clear, keeps its words as its target, so that carrying it out tells of them.
 */
export function resolveSteps(steps: WrittenStep[], find: ReturnType<typeof stepFinder>): SceneStep[] {
  const changes = new Map<string, DeviceChange>();
  for (const step of steps) {
    const { device, group, room, floor } = step;
    const found = find(step).map(({ name }) => name);
    const isClear = device === undefined ? found.length > 0 : found.length === 1;
    const words = [group, floor, room, device ?? step.class ?? step.kind ?? "devices"].filter(Boolean).join(" ");
    const change = changeOf(step);
    const shade = (change.color ?? change.kelvin) ? { color: undefined, kelvin: undefined } : {};
    for (const name of isClear ? found : [`"${words}"`]) {
      changes.set(name, tidy({ ...changes.get(name), ...shade, ...change }));
    }
  }
  return [...Map.groupBy(changes, ([, change]) => JSON.stringify(change)).values()].map((same) => ({
    targets: same.map(([name]) => name),
    change: same[0]?.[1] ?? {},
  }));
}
