import { describe, expect, test } from "bun:test";
import { brief, converse, understandingOf } from "./home.ts";

const understanding = understandingOf();

/** Each line is a conversation, with " > " between its presses, then " = " and what the last press comes to. */
function table(title, lines) {
  const rows = lines
    .trim()
    .replaceAll("HERE", "Sofa Lamp+Pendant")
    .replaceAll("KITCHEN", "Worktop+Kitchen Spots")
    .split("\n")
    .map((line) => line.trim().split(" = "));
  describe(title, () => {
    test.each(rows)("%s", async (said, expected) => {
      expect(brief(await converse(understanding, ...said.split(" > ")))).toBe(expected);
    });
  });
}

table(
  "targets",
  `Uh, turn on the light. = turn_on HERE
  Hey Pika, lights off in here = turn_off HERE
  turn on the lamp = turn_on Sofa Lamp
  switch the kitchen on = turn_on KITCHEN
  turn everything off in the kitchen = turn_off KITCHEN+Kettle
  turn off the lights upstairs = turn_off Nightstand+Desk Light 2
  I'd like every light in the house on = turn_on HERE+KITCHEN+Nightstand+Desk Light 2
  turn on the night stand = turn_on Nightstand
  turn on the sofalamp = turn_on Sofa Lamp
  desk light two off = turn_off Desk Light 2
  turn on the spots in the kitchen = turn_on Kitchen Spots
  turn on the reading light in the study = turn_on Desk Light 2
  turn off the kitchen and bedroom lights = turn_off KITCHEN+Nightstand
  turn off the pendant, the kettle and the fan = turn_off Pendant+Kettle+Tower Fan
  all the lights off but the bedroom = turn_off HERE+KITCHEN+Desk Light 2
  turn off everything except the fan and the kitchen = turn_off HERE+Nightstand+Desk Light 2
  is the light on = get_state HERE
  did I leave the kettle on = get_state Kettle`,
);

table(
  "a name that the home lacks",
  `turn on the TV = I don't know "tv". Which device?
  turn on the porch light = I don't know "porch light". Which light?
  turn the lights off outside = I don't know "outside lights". Which light?
  dim the little lamp = I don't know "little lamp". Which light?
  turn off the red lamp = I don't know "red lamp". Which light?
  turn on the lights in the guest bedroom = I don't know "guest lights". Which light?
  turn on desk light 3 = I don't know "desk 3 light". Which light?
  computer fan on = I don't know "computer fan". Which fan?
  turn on the kitchen fan = I know of no fan there. Which fan?
  turn on the nightstend = Turn on Nightstand?
  turn off all the lights except the porch = I don't know "porch". Turn off 6 devices?
  off = Which device?`,
);

table(
  "values",
  `dim the kitchen lights to 30% = set_brightness KITCHEN percent=30
  dim the lights by twenty percent = dim HERE percent=20
  pendant to the lowest = set_brightness Pendant percent=1
  set desk light 2 to 45 = set_brightness Desk Light 2 percent=45
  set the lights to 150% = That goes from 0 to 100. How bright?
  set the fan to high = set_speed Tower Fan percent=100
  change the lights from blue to green = set_color HERE color=green
  make the pendant red at 40% = set_color Pendant color=red; set_brightness Pendant percent=40
  set the bedroom lights to candle light = set_color Nightstand kelvin=1900
  make the kettle blue = Kettle can't do that. Which light?
  volume 4 = set_volume percent=40
  turn the volume down by 15 percent = volume_down percent=15
  I can barely hear you = volume_up
  mute for an hour = mute for_seconds=3600`,
);

table(
  "timers",
  `five minutes = start_timer seconds=300
  a 5-minute timer = start_timer seconds=300
  1/2 an hour = start_timer seconds=1800
  an hour and a half = start_timer seconds=5400
  set a timer for 2½ minutes = start_timer seconds=150
  timer for three quarters of an hour = start_timer seconds=2700
  set a timer for 1.5 hours = start_timer seconds=5400
  set a timer for 2 hours, 5 minutes and 9 seconds = start_timer seconds=7509
  start a sourdough timer for forty minutes = start_timer seconds=2400 name=sourdough
  set a timer for 0 minutes = A timer runs for a second up to a week. For how long?
  set a timer for 5, no, 10 minutes = Start a timer for 10 minutes?
  add 3 minutes to the 2 hour timer = extend_timer seconds=180 start_seconds=7200
  take half a minute off the tea timer = extend_timer seconds=-30 name=tea
  cancel the timer = cancel_timer
  get rid of all the timers = cancel_timer all=true
  hold the kitchen timer = pause_timer name=kitchen`,
);

table(
  "alarms",
  `set an alarm for 7 = set_alarm time=07:00 either_half=true
  wake me at seven oh five = set_alarm time=07:05
  set an alarm for 12 a.m. = set_alarm time=00:00
  set an alarm for noon on Friday = set_alarm time=12:00 day=fri
  alarm at quarter to eight tomorrow evening = set_alarm time=19:45 day=tomorrow
  set an alarm for 0630 Monday to Wednesday = set_alarm time=06:30 days=mon,tue,wed
  set an alarm for 19:45 every day except weekends = set_alarm time=19:45 days=mon,tue,wed,thu,fri
  set one alarm for 6 am and another for 2:15 pm = set_alarm time=06:00; set_alarm time=14:15
  set an alarm for 25:00 = For what time?
  set an alarm for 9 am on the 12th of June = I only know times and weekdays. Set an alarm for 9:00 am?
  cancel my 7 am alarm = cancel_alarm time=07:00
  delete my morning alarms = Cancel all alarms?`,
);

table(
  "several commands, and later",
  `turn off the light and turn on the fan = turn_off HERE; turn_on Tower Fan
  turn off the light turn on the fan = turn_off HERE; turn_on Tower Fan
  set the kitchen to red and the bedroom to blue = set_color KITCHEN color=red; set_color Nightstand color=blue
  turn on the worktop, then set it to 40% = turn_on Worktop; set_brightness Worktop percent=40
  turn off the light and turn on the TV = I don't know "tv". Which device?
  turn off the fan and play some jazz = I can only do part of that. Turn off Tower Fan?
  turn off the lights, I'm going to bed = turn_off HERE
  turn off the lights in ten minutes = turn_off HERE delay_seconds=600
  in an hour, turn off the pendant and start the fan = turn_off Pendant delay_seconds=3600; turn_on Tower Fan delay_seconds=3600
  turn on the fan for 20 minutes = turn_on Tower Fan for_seconds=1200
  turn on the, never mind = cancel
  turn on the fan, never mind, turn on the kettle = turn_on Kettle`,
);

table(
  "conversations",
  `turn on the worktop > turn it off = turn_off Worktop
  kitchen lights on > make them blue = set_color KITCHEN color=blue
  turn on the worktop > turn it down = dim Worktop
  turn it down = volume_down
  turn it off = Which device?
  off > the kitchen = turn_off KITCHEN
  off > all = turn_off HERE+KITCHEN+Nightstand+Desk Light 2
  off > yes = Which device?
  off > turn on the fan = turn_on Tower Fan
  off > who wrote Hamlet = ask
  off > never mind = cancel
  turn on the reading light = Which light: Nightstand or Desk Light 2?
  turn on the reading light > the second one = turn_on Desk Light 2
  turn on the reading light > bedroom = turn_on Nightstand
  turn on the reading light > both = turn_on Nightstand+Desk Light 2
  turn off the fan and dim the porch light > the worktop = turn_off Tower Fan; dim Worktop
  turn on the nightstend > yes please = turn_on Nightstand
  turn on the nightstend > no = cancel
  turn on the nightstend > no, the pendant = turn_on Pendant
  set a pizza timer > twelve = start_timer name=pizza seconds=720
  set a timer > an hour and a half = start_timer seconds=5400
  set a timer > what time is it = get_time
  set an alarm for tomorrow > half past six in the morning = set_alarm day=tomorrow time=06:30
  change the colour of the porch light > pendant > green = set_color Pendant color=green
  change the fan speed > 70 = set_speed Tower Fan percent=70
  turn off the fan when I leave > yes = turn_off Tower Fan`,
);

test.each([
  "don't turn on the light",
  "don’t turn on the light",
  "Do not turn on the light.",
  "please never switch the kettle on",
  "I told you not to dim the lights",
  "turn on the fan but don't turn on the light",
  "the light is on",
  "I turned off the lights",
  "remind me to turn off the lights",
  "turn off the lights at 10",
  "turn off the lights at 7:30",
  "turn off the lights in a few minutes",
  "turn on the kettle tomorrow morning",
  "turn off the lights in 30 days",
  "paint the kitchen blue",
  "mute the television",
  "set the bedroom to 20 degrees",
  "yes",
])("nothing is done for: %s", async (sentence) => {
  expect((await converse(understanding, sentence)).route).toMatch(/^(ask|clarify)$/);
});

test.each([
  "what time is it in Tokyo",
  "what time does the bakery close",
  "what day is Diwali",
  "how do I dim a light bulb",
  "who recorded Nevermind",
  "how long should I roast a duck",
])("a question: %s", async (sentence) => {
  expect((await converse(understanding, sentence)).route).toBe("ask");
});

test.each(["", "  ", "♪♪", "Um..."])("nothing was said: %j", async (sentence) => {
  expect((await converse(understanding, sentence)).route).toBe("ignore");
});

test.each([
  ["cancel_timer", {}, "the sourdough one", "cancel_timer name=sourdough"],
  ["pause_timer", {}, "ten minutes", "pause_timer seconds=600"],
  ["extend_timer", { seconds: 60 }, "the 5 minute timer", "extend_timer seconds=60 start_seconds=300"],
  ["cancel_timer", {}, "all of them", "cancel_timer all=true"],
  ["cancel_timer", {}, "turn on the fan", "turn_on Tower Fan"],
  ["cancel_timer", {}, "louder", "volume_up"],
  ["cancel_alarm", {}, "the 7:30 pm one", "cancel_alarm time=19:30"],
  ["cancel_alarm", {}, "seven", "cancel_alarm time=07:00 either_half=true"],
  ["cancel_alarm", {}, "both", "cancel_alarm all=true"],
])("a skill's own question about %s %j is answered by: %s", async (intent, slots, answer, expected) => {
  const actions = [{ intent, targets: [], slots }];
  const openQuestion = {
    text: "",
    route: "clarify",
    tier: "none",
    ms: 0,
    actions,
    question: "Which?",
    missing: "target",
  };
  expect(brief(await understanding.decide(answer, { lastTargets: [], openQuestion }))).toBe(expected);
});
