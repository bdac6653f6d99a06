// Conversations from words to replies, on a Monday at 3 pm in Berlin. All are model-written.
import { expect, test } from "bun:test";
import fc from "fast-check";
import { conversationAfter } from "../../machines/context.ts";
import { rewriteToml } from "../../src/settings/toml-edit.ts";
import { packed, unpacked } from "../../src/slots/when.ts";
import { HOME, understandingOf } from "../understanding/home.ts";
import { openSkills } from "./harness.ts";

const understanding = understandingOf();
const toml = rewriteToml("", { latitude: 52.52, longitude: 13.4, ...HOME });

/** "+60" lets a minute pass, and its reply is what came due. */
async function lastReply(presses) {
  await using pika = await openSkills({ toml });
  let conversation = { lastTargets: [] };
  let reply = "";
  for (const said of presses) {
    if (said.startsWith("+")) {
      const due = await pika.after(Number(said) * 1000);
      reply = due.map((one) => one[0].intent ?? one).join("; ") || "nothing";
      continue;
    }
    const decision = await understanding.decide(said, conversation);
    const { route, actions, confirmed, question } = decision;
    const outcome = route === "act" ? await pika.all(actions, undefined, confirmed) : undefined;
    conversation = { ...conversationAfter(conversation, decision), ...(outcome && { openQuestion: outcome.clarify }) };
    reply = outcome?.reply ?? question ?? route;
  }
  return reply;
}

const table = (title, lines) =>
  test.each(lines.split("\n").map((line) => line.trim().split(" = ")))(`${title}: %s`, async (said, reply) => {
    expect(await lastReply(said.split(" > "))).toBe(reply);
  });

table(
  "timers",
  `start a timer for 8 minutes > make that nine > +539 = nothing
  start a timer for 8 minutes > sorry, 6 > +360 = 6 minute timer
  set a timer for two hours > no, three = Changed the 2 hour timer to 3 hours.
  set a timer for eight minutes, sorry, six = Timer set for 6 minutes.
  set a tea timer for 3 minutes > set a timer for 8 minutes > two more minutes = Added 2 minutes to the 8 minute timer.
  start a timer for 8 minutes > call it noodles > +100 > start it over > +480 = Noodles timer
  start a timer for 8 minutes > and one for 3 > pause the second timer = Paused the 3 minute timer.
  set a first rise timer for an hour = First rise timer set for 1 hour.
  set a tea timer for 3 minutes > +180 > snooze it > +540 = Tea timer
  set a tea timer for 3 minutes > +180 > restart the timer = Tea timer set for 3 minutes.
  snooze = Nothing has just rung.
  switch off the kettle in an hour > start a timer for 8 minutes > stop every timer > +3600 = turn_off
  switch off the kettle in an hour > what time is it > stop the timer = Do you mean the timer to turn off Kettle?`,
);

table(
  "alarms",
  `wake me at 6 am > no, six twenty > list my alarms = Your alarm is set for 6:20 AM tomorrow.
  wake me at 6 am > make it half past = The alarm will ring at 6:30 AM tomorrow.
  wake me at 6 am on Friday > and another at seven = Alarm set for 7:00 AM on Friday.
  wake me at 6 am > every weekday > five minutes earlier = The alarm will ring at 5:55 AM on weekdays.
  set an alarm for 6 pm, actually 7 = Alarm set for 7:00 PM today.
  wake me at 6 am daily > switch off my alarm > +54000 = nothing
  wake me at 6 am daily > switch off my alarm > +54000 > +86400 = 6:00 AM alarm
  wake me at 6 am daily > +54000 > +60 > turn off the alarm > +86340 = 6:00 AM alarm
  wake me at 6 am daily > +54000 > ten more minutes > +600 = Snooze timer
  wake me at 6 am daily > skip Wednesday's alarm > +54000 > +86400 = nothing
  wake me at 6 am daily > no alarm tomorrow > undo > +54000 = 6:00 AM alarm
  wake me at 6 am daily > move tomorrow's alarm to nine > list my alarms = You have 2 alarms: 9:00 AM tomorrow and 6:00 AM every day.
  wake me at 6 am > what time is it > reschedule my alarm > quarter to seven = The alarm will ring at 6:45 AM tomorrow.
  wake me at 6 am daily > no alarms this weekend > +432000 > +86400 = nothing
  wake me at 6 am daily > but not on Sundays > list my alarms = Your alarm is set for 6:00 AM on Mondays, Tuesdays, Wednesdays, Thursdays, Fridays and Saturdays.
  wake me at 6 am > and one for 6:10 > delete the earlier one = Cancelled the alarm for 6:00 AM tomorrow.
  wake me at 6 am > what time is it > set my alarm for 5 instead = The alarm will ring at 5:00 AM tomorrow.
  set a yoga alarm for 4 pm > +3600 = Yoga alarm
  wake me at 6 am > delete the yoga alarm = There is no yoga alarm. Do you mean the one for 6:00 AM tomorrow?
  wake me at 6 am > wake me at 8 am > delete my alarm > the second one = Cancelled the alarm for 8:00 AM tomorrow.
  set an alarm for 4 pm every other Monday > +3600 > +604800 = nothing
  set an alarm for 4 pm every other Monday > +3600 > +1209600 = 4:00 PM alarm
  wake me at 6 on March twenty second = Alarm set for 6:00 AM on the 22nd of March.
  set an alarm for 9 am on the 30th of February = There is no such date.
  wake me at sunrise = Alarm set for sunrise tomorrow.`,
);

table(
  "reminders",
  `remind me to ring Aunt Jo on Friday at 4 = I'll remind you at 4:00 PM on Friday: ring Aunt Jo.
  remind me to unplug the iron and turn off the kettle in a minute > +60 = Reminder: unplug the iron and turn off the kettle.
  remind me at 5 pm that the match is at 7 = I'll remind you at 5:00 PM today: the match is at 7.
  remind me to buy tickets for Friday > in an hour = I'll remind you in 1 hour: buy tickets for Friday.
  when I get home, remind me to open the windows > at 6 = I'll remind you at 6:00 PM today: open the windows.
  add a reminder, oil the gate at 5 = I'll remind you at 5:00 PM today: oil the gate.
  I'd like to be notified at 5 to turn on the kettle = I'll remind you at 5:00 PM today: turn on the kettle.
  Rewinded me to turn on the kettle in 5 minutes > +300 = nothing
  remind me to-morrow at nine to stretch = I'll remind you at 9:00 AM tomorrow: stretch.
  remind me at 5 > turn on the kettle = I'll remind you at 5:00 PM today: turn on the kettle.
  set a reminder > descale it > tomorrow > half past four = I'll remind you at 4:30 PM tomorrow: descale it.
  remind me to descale it > what time is it = It's 3:00 PM.
  remind me on the 31st of every month to read the meter > 9 am = I'll remind you at 9:00 AM on the 31st of January and then every month: read the meter.
  remind me to stretch every two hours > +7200 > +7200 = Reminder: stretch.
  remind me to stretch in ten minutes > make it twenty > +600 > +600 = Reminder: stretch.
  remind me to stretch in ten minutes > +600 > snooze for 2 > +120 = Reminder: stretch.
  remind me about the bins every Tuesday evening > no, Wednesday = I'll remind you at 6:00 PM on Wednesdays: the bins.
  remind me to stretch at 5 > remind me to ring Jo at 6 > delete the reminder about stretching = Cancelled the reminder: stretch, at 5:00 PM today.
  remind me to ring Jo at 6 > cancel the reminder to ring Sam = I found no reminder about ring sam.
  remind me to ring Jo at 6 > clear all my reminders > undo > +10800 = Reminder: ring Jo.
  turn off the fan and remind me to lock up and turn on the kettle at 4 = Turned off Tower Fan. I'll remind you at 4:00 PM today: lock up and turn on the kettle.
  I need to turn on the kettle, remind me at 5 = I'll remind you at 5:00 PM today: turn on the kettle.
  turn on the kettle and remind me to pour it at 4 = Turned on Kettle. I'll remind you at 4:00 PM today: pour it.`,
);

table(
  "commands",
  `switch on the kettle at 4 > +3599 = nothing
  switch on the kettle at 4 > no, quarter past > +4500 = turn_on
  dim the pendant to 20% at 9 pm on Fridays = I'll set Pendant to 20% at 9:00 PM on Fridays.
  half an hour before sunset, turn on the pendant > what's scheduled = Scheduled: turn on Pendant 30 minutes before sunset today.
  turn on the pendant at 7 every day = Turn on Pendant at 7:00 AM every day?
  turn on the pendant at 7 pm and off at 11 pm every day = I'll turn on Pendant at 7:00 PM every day. I'll turn off Pendant at 11:00 PM every day.
  at 10 pm turn off the pendant and turn on the kettle = I'll turn off Pendant at 10:00 PM today. I'll turn on Kettle at 10:00 PM today.
  turn on the pendant until 4 > +3600 = turn_off
  turn on the fan for ten minutes > leave it running > +600 = nothing
  turn on the fan for ten minutes > five more minutes > +600 = nothing
  turn on the fan for ten minutes > turn on the fan for an hour > +600 = nothing
  turn off the lights in ten minutes > keep the pendant on > what's scheduled = Scheduled: turn off Sofa Lamp in 10 minutes.
  turn off the pendant at 4 pm every day > keep it on > +3600 > +86400 = turn_off
  turn off the pendant at 4 pm every day > delete the pendant schedule > what's scheduled = Nothing is scheduled.
  turn on the kettle at 9 am on the first Monday of every month = I can't keep that schedule. Turn on Kettle at 9:00 AM on Monday and then every month?`,
);

test("any run of words about times is read without a fault, into times that survive packing", async () => {
  const words = `at on every other 0 7 31 99 7:30 pm the first of february month sunset before minutes until tomorrow
    friday in days to no and next week`.split(/\s+/);
  const opening = fc.constantFrom("remind me to eat", "set an alarm", "turn on the kettle", "move my alarm");
  const rest = fc.array(fc.constantFrom(...words), { maxLength: 7 });
  await using pika = await openSkills({ toml });
  await fc.assert(
    fc.asyncProperty(opening, rest, async (start, more) => {
      const { route, actions } = await understanding.decide([start, ...more].join(" "), { lastTargets: [] });
      for (const text of actions.flatMap(({ slots }) => slots.scheduled_for ?? slots.to ?? [])) {
        expect(packed(unpacked(text))).toBe(text);
      }
      if (route === "act") expect((await pika.all(actions)).reply).not.toMatch(/undefined|NaN|with this/);
    }),
    { seed: 14, numRuns: 150 },
  );
});
