import { table, understandingOf } from "./home.ts";

const device = (name, kind, room, more = {}) => ({ name, kind, room, ...more });

const understanding = understandingOf({
  room: "Snug",
  devices: [
    device("Arc Lamp", "light", "Snug"),
    device("Bay Shades", "cover", "Snug", { class: "shade" }),
    device("Big Screen", "player", "Snug", { class: "tv" }),
    device("Bookshelf", "player", "Snug", { class: "speaker" }),
    device("Boiler Dial", "thermostat", "Hall"),
    device("Hall Light", "light", "Hall"),
    device("Street Door", "lock", "Hall"),
    device("Studio Light", "light", "Studio"),
    device("Studio Fan", "fan", "Studio"),
    device("North Drapes", "cover", "Studio", { class: "curtain" }),
    device("Roof Vent", "cover", "Studio", { class: "window" }),
    device("Easel Probe", "sensor", "Studio", { class: "temperature" }),
    device("Damp Meter", "sensor", "Studio", { class: "humidity" }),
    device("Terrace Speakers", "player", "Terrace"),
    device("Drip Line", "valve", "Terrace"),
    device("Stopcock", "valve", "Cellar"),
    device("Cellar Hatch", "lock", "Cellar", { confirm: false }),
    device("Cellar Window", "sensor", "Cellar", { class: "window" }),
    device("Roller", "cover", "Garage", { class: "garage" }),
    device("Side Gate", "cover", "Drive", { class: "gate", confirm: false }),
    device("Dusty", "vacuum", "Hall"),
    device("Cinema", "scene"),
  ],
});

table(
  understanding,
  "covers and valves",
  `shut the blinds = close Bay Shades
  could you draw the studio curtains = close North Drapes
  draw back the drapes in the studio = open North Drapes
  open the window in the studio = open Roof Vent
  put the shades down a bit = close Bay Shades by=20
  open the bay shades halfway = set_position Bay Shades percent=50
  shades to 30% = set_position Bay Shades percent=30
  close the shades all the way = close Bay Shades
  close the shades 30% = Open Bay Shades to 30%?
  stop the blinds = stop Bay Shades
  close the garage = close Roller
  open the garage door = Open Roller?
  open the side gate = open Side Gate
  open the kitchen blinds = I don't know "kitchen blinds". Which cover?
  water the plants = open Drip Line
  water the terrace for ten minutes = open Drip Line for_seconds=600
  turn off the sprinklers = close Drip Line
  stop watering = close Drip Line
  turn off the stopcock = close Stopcock
  set the drip line to 40 percent = set_position Drip Line percent=40
  close everything = close Bay Shades+North Drapes+Roof Vent+Roller+Side Gate`,
);

table(
  understanding,
  "locks, and what needs a yes",
  `lock the doors = lock Street Door+Cellar Hatch
  we're off to bed, lock up = lock Street Door+Cellar Hatch
  lock the door = Which lock: Street Door or Cellar Hatch?
  unlock the cellar = unlock Cellar Hatch
  unlock the street door = Unlock Street Door?
  unlock the street door > yes = unlock Street Door
  unlock the street door > say that again = Unlock Street Door?
  unlock the street door > turn on the lamp > yes = ask
  unlock the cellar hatch and open the side gate = Unlock Cellar Hatch and open Side Gate?
  don't unlock the street door = ask
  unlock the back door = I don't know "back door". Which lock?`,
);

table(
  understanding,
  "climate",
  `set the heating to 21 = set_temperature Boiler Dial degrees=21
  make it twenty and a half degrees = set_temperature Boiler Dial degrees=20.5
  thermostat to 68 fahrenheit = set_temperature Boiler Dial degrees=68 scale=°F
  turn the heat up two degrees = warmer Boiler Dial degrees=2
  turn the heating down to 17 = set_temperature Boiler Dial degrees=17
  a bit warmer please = warmer Boiler Dial
  brr, I'm absolutely freezing = warmer Boiler Dial
  it's far too hot in here = cooler Boiler Dial
  turn the heating off = set_mode Boiler Dial mode=off
  switch the thermostat to cool = set_mode Boiler Dial mode=cool
  turn off the lamp and the thermostat = turn_off Arc Lamp; set_mode Boiler Dial mode=off
  how warm is the studio = get_temperature Easel Probe
  set the thermostat > nineteen = set_temperature Boiler Dial degrees=19`,
);

table(
  understanding,
  "players, vacuums and scenes",
  `play some Bill Evans = play Bookshelf query=some Bill Evans
  play Lights Out on the terrace = play Terrace Speakers query=Lights Out
  play the album Kitchen Sink on the TV = play Big Screen query=the album Kitchen Sink
  pause the terrace music = pause Terrace Speakers
  pause the telly = pause Big Screen
  skip this song on the terrace speakers = next_track Terrace Speakers
  turn the TV down a bit = volume_down Big Screen
  mute the terrace speakers = mute Terrace Speakers
  set the bookshelf volume to 0 = set_volume Bookshelf percent=0
  turn the volume down = volume_down
  play some folk > louder = volume_up Bookshelf
  turn off the TV = turn_off Big Screen
  hoover the studio = clean Dusty area=studio
  send Dusty home = dock Dusty
  stop the vacuum = dock Dusty
  run the cinema scene = turn_on Cinema
  turn everything on in the snug = turn_on Arc Lamp+Big Screen+Bookshelf`,
);

table(
  understanding,
  "questions",
  `is anything open = get_state Bay Shades+North Drapes+Roof Vent+Cellar Window+Roller+Side Gate only=open
  which doors are unlocked = get_state Street Door+Cellar Hatch only=unlocked
  are the windows shut = get_state Roof Vent+Cellar Window
  did I lock the street door = get_state Street Door
  is the garage open = get_state Roller
  how humid is the studio = get_state Damp Meter
  what's the thermostat set to = get_state Boiler Dial
  where is Dusty = get_state Dusty`,
);

table(
  understanding,
  "fragments",
  `hall light on > and the studio = turn_on Studio Light
  hall light on > the studio fan too = turn_on Studio Fan
  hall light to 20% > same for the snug = set_brightness Arc Lamp percent=20
  is the hall light on > how about the studio = get_state Studio Light
  is the hall light on > what about dinner = ask
  hall light on > sorry, I meant the studio = turn_on Studio Light
  hall light to 20% > no, sixty = set_brightness Hall Light percent=60
  hall light on > make it fifty = set_brightness Hall Light percent=50
  hall light on > green = set_color Hall Light color=green
  hall light on > seven = ask
  hall light to 20% > a bit higher = brighten Hall Light
  dim the hall light > a bit more = dim Hall Light
  dim the hall light > too much = brighten Hall Light
  make it warmer > more = warmer Boiler Dial
  make it warmer > make it 22 = set_temperature Boiler Dial degrees=22
  open the shades halfway > lower = close Bay Shades by=20
  louder > a bit more = volume_up
  close the shades > and the studio curtains = close North Drapes
  lock the cellar > and the street door = lock Street Door
  unlock the cellar > and the street door = Unlock Street Door?`,
);

table(
  understanding,
  "slips mended within the sentence",
  `turn on the hall, no wait, the studio light = turn_on Studio Light
  turn on the hall fan, I mean the studio = turn_on Studio Fan
  switch the hall light on, sorry, the arc lamp = turn_on Arc Lamp
  turn the hall light on, I mean off = turn_off Hall Light
  set the lamp to 40, no, 60 percent = set_brightness Arc Lamp percent=60
  make the lamp red, actually blue = set_color Arc Lamp color=blue
  set a timer for ten minutes, no, fifteen = start_timer seconds=900
  turn on the lamp, no wait, close the shades = close Bay Shades`,
);

table(
  understandingOf({
    room: "Snug",
    devices: [
      device("Arc Lamp", "light", "Snug"),
      device("Landing Lantern", "light", "Landing"),
      device("Oven Light", "light", "Pantry"),
      device("Study Ceiling Light", "light", "Study"),
      device("North Sconce", "light", "Ada's Room"),
      device("South Sconce", "light", "Ada's Room"),
      device("Breezer", "fan", "Ada's Room"),
      device("Wiim Amp", "player", "Study"),
      device("Thermal Blinds", "cover", "Guest Bedroom", { class: "blind" }),
    ],
  }),
  "shortened names",
  `switch on the lantern = turn_on Landing Lantern
  lantern off = turn_off Landing Lantern
  lantern to 30 = set_brightness Landing Lantern percent=30
  switch off Ada's fan = turn_off Breezer
  dim the north sconce > once more = dim North Sconce
  dim the north sconce > and the other one = dim South Sconce
  unpause the wiim = resume Wiim Amp
  turn the wiim down to 15 = set_volume Wiim Amp percent=15
  shut the bedroom blinds = close Thermal Blinds
  switch on the oven = Turn on Oven Light?
  switch on the ceiling light = Turn on Study Ceiling Light?
  add the lantern to my packing list = list_add items=lantern list=packing`,
);

table(
  understanding,
  "what leans on other words",
  `I left the side gate open, shut it = close Side Gate
  the studio fan is so noisy, can you turn it off = turn_off Studio Fan
  set the hall to 21 = set_temperature Boiler Dial degrees=21
  set the hall to 40 = set_brightness Hall Light percent=40
  dim the arc lamp by 10 = dim Arc Lamp percent=10
  turn the heating up by 2 = warmer Boiler Dial degrees=2
  what's the thermostat set to > make it 19 = set_temperature Boiler Dial degrees=19
  what's 9 times 4 > now add 6 = calculate expression=36 + 6
  put mustard on the list > sorry, I meant ketchup = undo; list_add items=ketchup
  we've run out of lentils = Add lentils to the shopping list?
  what's the time > what about Lisbon = get_time place=Lisbon
  convert 3 miles to kilometres > and 8 = convert amount=8 from=mile to=kilometer
  convert 3 miles to kilometres > and in feet = convert amount=3 from=mile to=foot
  switch the studio light on > and the fan = turn_on Studio Fan
  switch the studio light on > sorry, off = turn_off Studio Light
  switch the studio fan on > just for ten minutes = turn_on Studio Fan for_seconds=600
  switch the arc lamp on > a bit warmer = Make Arc Lamp 2700 kelvin?
  open the bay shades > halfway = set_position Bay Shades percent=50
  roll two dice > again = roll_dice count=2
  what's 9 times 4 > halve that = calculate expression=0.5 * 36`,
);
