import { expect, test } from "bun:test";
import { brief, converse, table as tableOf, understandingOf } from "./home.ts";

const understanding = understandingOf();

const table = (title, lines) =>
  tableOf(
    understanding,
    title,
    lines.replaceAll("HERE", "Sofa Lamp+Pendant").replaceAll("KITCHEN", "Worktop+Kitchen Spots"),
  );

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
  "words around the order",
  `well, you know, just turn on the the light = turn_on HERE
  no, turn off the damn fan = turn_off Tower Fan
  good night, lights out = turn_off HERE
  don't forget to switch the kettle off = turn_off Kettle
  the pendant is off, so switch it on = turn_on Pendant
  switch the kettle from off to on = turn_on Kettle
  switch on the lamp which is off = turn_on Sofa Lamp
  we don't need the lights any more = turn_off HERE
  the lights are up too high = dim HERE
  it's too hot, turn on the fan = turn_on Tower Fan
  turn the light on so I can find my keys = turn_on HERE
  I'm going to the bedroom, turn off the lights = turn_off HERE
  I'm in the kitchen, turn on the lights = turn_on KITCHEN
  it's too bright, turn it down = dim HERE
  hang on, turn off the fan = turn_off Tower Fan
  turn on the kettle too = turn_on Kettle
  was the pendant on = get_state Pendant
  did you turn off the kettle = get_state Kettle`,
);

table(
  "exceptions",
  `turn off all the lights, leave the pendant = turn_off Sofa Lamp+KITCHEN+Nightstand+Desk Light 2
  turn on all the lights but keep the upstairs ones off = turn_on HERE+KITCHEN
  turn on all the lights but not the kitchen = turn_on HERE+Nightstand+Desk Light 2
  lights off everywhere bar the kitchen = turn_off HERE+Nightstand+Desk Light 2
  except for upstairs, turn off all the lights = turn_off HERE+KITCHEN
  turn off all the lights except the spots = turn_off HERE+Worktop+Nightstand+Desk Light 2
  turn off everything but the lights = turn_off Tower Fan+Kettle
  turn on the light, not the fan = turn_on HERE
  lights on upstairs > turn off all the other lights = turn_off HERE+KITCHEN
  pendant on > turn off the lights except that one = turn_off Sofa Lamp
  turn off everything else = I can't tell which one to leave out. Turn off 8 devices?
  cancel all alarms except the 7 am one = I can't leave one out. Cancel all alarms?
  cancel every timer but the rice = I can't leave one out. Cancel all timers?`,
);

table(
  "a name that the home lacks",
  `turn on the TV = I know of no tv. Which player?
  turn on the porch light = I don't know "porch light". Which light?
  turn the lights off outside = I don't know "outside lights". Which light?
  dim the little lamp = I don't know "little lamp". Which light?
  turn off the red lamp = I don't know "red lamp". Which light?
  turn on the lights in the guest bedroom = I don't know "guest lights". Which light?
  turn on desk light 3 = I don't know "desk 3 light". Which light?
  computer fan on = I don't know "computer fan". Which fan?
  turn on the kitchen fan = I know of no fan there. Which fan?
  turn on the nightstend = Turn on Nightstand?
  turn off all the lights except the porch = I don't know "porch". Turn off 6 lights?
  off = Which device?`,
);

table(
  "values",
  `dim the kitchen lights to 30% = set_brightness KITCHEN percent=30
  dim the lights by twenty percent = dim HERE percent=20
  pendant to the lowest = set_brightness Pendant percent=1
  set desk light 2 to 45 = set_brightness Desk Light 2 percent=45
  set the lights to 150% = That goes from 0 to 100. How bright?
  turn the pendant up 20% = brighten Pendant percent=20
  set the pendant to three quarters = set_brightness Pendant percent=75
  set the fan to speed 3 = I know low, medium, high and percentages. How fast?
  make the lights less dim = brighten HERE
  stop being silent = unmute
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
  set a timer for an hour and three quarters = start_timer seconds=6300
  set a timer for 1h 30m = start_timer seconds=5400
  set a timer for point five hours = start_timer seconds=1800
  set a timer for 5 to 10 minutes = Start a timer for 10 minutes?
  cancel the rice and tea timers = cancel_timer name=rice; cancel_timer name=tea
  set a timer for 0 minutes = A timer runs for a second up to a week. For how long?
  set a timer for 5, no, 10 minutes = start_timer seconds=600
  add 3 minutes to the 2 hour timer = extend_timer seconds=180 start_seconds=7200
  take half a minute off the tea timer = extend_timer seconds=-30 name=tea
  change the rice timer to 10 minutes = cancel_timer name=rice; start_timer seconds=600 name=rice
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
  set an alarm for 6, actually 7 = set_alarm time=07:00 either_half=true
  set an alarm for 25:00 = For what time?
  set an alarm for 9 am on the 12th of June = set_alarm time=09:00 date=06-12
  set an alarm for 7 am Lisbon time = Set an alarm for 7:00 AM?
  move my 7 am alarm to 8 am = move_alarm to=time=08:00 time=07:00
  cancel my 7 am alarm = cancel_alarm time=07:00
  delete my morning alarms = Cancel all alarms?`,
);

table(
  "several commands, and later",
  `turn off the light and turn on the fan = turn_off HERE; turn_on Tower Fan
  turn off the light turn on the fan = turn_off HERE; turn_on Tower Fan
  set the kitchen to red and the bedroom to blue = set_color KITCHEN color=red; set_color Nightstand color=blue
  turn on the worktop, then set it to 40% = turn_on Worktop; set_brightness Worktop percent=40
  turn off the light and turn on the TV = I know of no tv. Which player?
  turn off the fan and order a taxi = I can only do part of that. Turn off Tower Fan?
  turn off the lights, I'm going to bed = turn_off HERE
  turn off the lights in ten minutes = turn_off HERE delay_seconds=600
  in an hour, turn off the pendant and start the fan = turn_off Pendant delay_seconds=3600; turn_on Tower Fan delay_seconds=3600
  turn on the fan for 20 minutes = turn_on Tower Fan for_seconds=1200
  fan on lights off = turn_on Tower Fan; turn_off HERE
  turn off the kettle as well as the fan = turn_off Kettle+Tower Fan
  cancel the timer and the alarm = cancel_timer; cancel_alarm
  give me ten minutes, then turn off the fan = turn_off Tower Fan delay_seconds=600
  set a timer to turn off the kettle in 3 minutes = turn_off Kettle delay_seconds=180
  keep the fan on for an hour = turn_on Tower Fan for_seconds=3600
  turn on the nightstend for an hour = Turn on Nightstand for 1 hour?
  turn on the fan, wait, no = cancel
  turn on the lights. Cancel. = cancel
  turn off the lights just kidding = cancel
  turn on the, never mind = cancel
  turn on the fan, never mind, turn on the kettle = turn_on Kettle`,
);

table(
  "conversations",
  `turn on the worktop > turn it off = turn_off Worktop
  kitchen lights on > make them blue = set_color KITCHEN color=blue
  turn on the worktop > turn it down = dim Worktop
  turn on the worktop > turn it and the fan off = turn_off Worktop+Tower Fan
  turn on the worktop > louder > turn it down = volume_down
  turn on the fan > turn on the nightstend > yes, turn it on = turn_on Nightstand
  turn on the fan > turn on the TV > turn it off = Which device?
  set a tea timer for 4 minutes > pause it > resume it = resume_timer name=tea seconds=240
  set a timer for 4 minutes > actually, cancel that = cancel_timer seconds=240
  pause the timer > resume = resume_timer
  set a timer for 4 minutes > never mind = cancel
  set a timer for 4 minutes > turn on the TV > cancel that = cancel
  wake me at 6 am tomorrow > cancel it = cancel_alarm time=06:00 newest=true
  turn off the fan in an hour > cancel that = cancel_scheduled about=Tower Fan newest=true
  turn on the nightstend > yeah, go on = turn_on Nightstand
  make the porch light red > the kettle = Kettle can't do that. Which light?
  set a timer > let's do 20 minutes = start_timer seconds=1200
  set an alarm > how about 7 am on weekdays = set_alarm time=07:00 days=mon,tue,wed,thu,fri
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
  "turn off the lights in a few minutes",
  "turn on the kettle tomorrow morning",
  "turn off the lights in 30 days",
  "turn off the lights during the day",
  "turn off the alarm in ten minutes",
  "tell me how to turn off the lights",
  "the lights are too blue",
  "stop the music",
  "the fan is too loud",
  "it's dark on the porch, turn on the light",
  "I'm leaving in a bit, turn off the lights",
  "turn off all the lights, forget the bedroom",
  "set all the lights to red but the bedroom to blue",
  "turn the lights off and on",
  "turn off the lights after the timer",
  "turn off the lights in ten minutes and the fan in twenty minutes",
  "paint the kitchen blue",
  "mute the television",
  "set the bedroom to 20 degrees",
  "yes",
])("nothing is done for: %s", async (sentence) => {
  expect((await converse(understanding, sentence)).route).toMatch(/^(ask|clarify)$/);
});

test.each([
  "what time does the bakery close",
  "what day is Diwali",
  "how do I dim a light bulb",
  "what time is it there",
  "who turned off the lights",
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
  ["cancel_alarm", {}, "the morning one", "cancel_alarm time=07:00 day=tomorrow"],
  ["cancel_alarm", {}, "the first", "cancel_alarm time=19:30 day=today"],
  ["pause_timer", {}, "the second one", "pause_timer seconds=300"],
  ["cancel_alarm", {}, "both", "cancel_alarm all=true"],
])("a skill's own question about %s %j is answered by: %s", async (intent, slots, answer, expected) => {
  const actions = [{ intent, targets: [], slots }];
  const openQuestion = {
    text: "",
    route: "clarify",
    tier: "none",
    ms: 0,
    actions,
    question: "Which one?",
    offers: intent.includes("alarm")
      ? [
          { time: "19:30", day: "today" },
          { time: "07:00", day: "tomorrow" },
        ]
      : [{ name: "sourdough" }, { seconds: 300 }],
    missing: "target",
  };
  expect(brief(await understanding.decide(answer, { lastTargets: [], openQuestion }))).toBe(expected);
});
