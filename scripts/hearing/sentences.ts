/** What the synthetic speakers say to the home in home.toml. All of it is model-written. */
import { pick, type Random } from "./room.ts";

const PARTS: Record<string, string> = {
  light:
    "floor lamp|bookshelf|kitchen spots|island pendant|porch light|hall light|garage strip|night stand|wardrobe light|desk lamp|mirror light",
  fan: "tower fan|bedroom fan",
  plug: "kettle|printer plug|dehumidifier",
  device: "<light>|<light>|<fan>|<plug>",
  room: "lounge|kitchen|hallway|garage|bedroom|study|bathroom",
  percent: "5|10|13|15|16|20|25|30|40|45|50|60|70|75|80|90|100",
  count: "2|3|4|5|6|8|10|12|13|14|15|20|25|30|40|45|50|90",
  length: "<count> minutes|<count> minutes|<count> seconds|(2|3|4) hours|half an hour|(2|3) hours and <count> minutes",
  colour: "red|green|blue|yellow|orange|purple|pink|white",
  dish: "pasta|rice|laundry|egg|tea",
  absent:
    "TV|oven|radio|heating|dishwasher|sprinklers|car|alarm system|air conditioner|speaker|microwave|camera|vacuum|wifi",
  place: "Tokyo|Paris|Chicago|Sydney|Denver|Rome",
};

export const COMMANDS = [
  "(|please )(turn|switch) (on|off) (the |)<device>",
  "(turn|switch) (the |)<device> (on|off)(| please)",
  "(turn|switch) (on|off) (the |all the |)lights in the <room>",
  "(can you |could you |)turn (on|off) the <room> lights",
  "(<room> lights|<device>|lights|all lights) (on|off)",
  "turn (on|off) (the light|the lights|all the lights|the lights in here|the lights upstairs|the fan)",
  "(toggle the <device>|is the <device> (on|off)|are the <room> lights (on|off))",
  "(set|change) (the |)<light> (brightness |)to <percent> percent",
  "(set|dim) the <room> lights to <percent> percent",
  "(dim|brighten) the (<light>|<room> lights|lights)",
  "(set (the |)<light> to|make the <room> lights|turn the lights) <colour>",
  "set the <fan> (speed |)to <percent> percent",
  "(set|start) (a |)timer for <length>",
  "(<count> minute timer|set a <count> minute timer|timer for <length>|set a <dish> timer for <length>)",
  "(cancel|stop|pause|resume) (the |my |)(|||<dish> )timer",
  "(cancel all my timers|how much time is left|how long is left on the timer|add <count> minutes to the timer)",
  "(set an alarm for|wake me up at) (6|7|8|9|10)(| 15| 30| 45) (A M|P M|in the morning)",
  "(what is the time|tell me the time|what day is it|what's today's date|cancel my alarm|forget it)",
  "(volume up|volume down|turn the volume (up|down)|set the volume to <percent> percent|mute|unmute|louder)",
];

/** Commands that no template holds, so that only the free reading can get them right. */
export const LOOSE = [
  "(go ahead and|I need you to|kindly|would you mind if we|let's) (turn|switch) (on|off) the <device>",
  "(flip|flick) the <device> (on|off)",
  "(it's too (dark|bright) in (here|the <room>)|I'm going to bed so turn the lights off|give me (more|less) light)",
  "(I want the <light> (at <percent> percent|to be <colour>)|bring the <light> down to <percent> percent)",
  "(count down|let me know in|give me a timer of|I need a countdown for) <length>",
  "(do you know what time it is|have you got the time|what is the date again|which day of the week is it)",
  "(did I leave the <device> on|check if the <device> is on|tell me whether the <room> lights are off)",
  "(you are too (loud|quiet)|make it a little quieter please|get rid of (my|the) (timer|alarm)|I don't need the timer any more)",
];

export const ORDERS = [
  "(order|bake me|I would like|we will have) a (personal|regular|family size|nine inch|twelve inch|fourteen inch) " +
    "(thin crust |thick crust |stuffed crust |deep dish |sourdough |)" +
    "(margherita|pepperoni|marinara|calzone|four cheese|three cheese|hawaiian)( pizza|)" +
    " with (extra |a few |no |)(black olives|green olives|mushrooms|anchovies|red onions)" +
    "(| and (garlic|chilli|barbecue) (dip|sauce))",
];

/** Requests that must do nothing. Many sound much like a command. */
export const OTHERS = [
  "(turn|switch) (on|off) the <absent>",
  "(turn the <absent> (on|off|up|down)|is the <absent> (on|running)|(start|stop|pause) the <absent>)",
  "turn (on|off) the (attic|garden|basement|nursery|pool|balcony) (light|lights|fan)",
  "(open|close|lock|unlock) the (garage|bedroom|kitchen|porch|back) (door|window|blinds)",
  "(set the (thermostat|oven|heating) to <percent>( degrees|)|how (warm|humid) is it in the <room>)",
  "(what time (is it in <place>|does the bank close|is sunset)|what's the (tide|score|news|traffic|forecast|rate|plan))",
  "(don't|do not|why did you|how do I) turn (on|off) the (<light>|lights)",
  "(play|skip|repeat|shuffle|resume|pause) (the song|this track|some jazz|my podcast|the movie|the music)",
  "(hello|thank you|good morning|help|previous|go back|call mum|who are you|tell me a joke|flip a coin|well done|continue)",
  "(put (milk|light bulbs|limes|batteries) on the list|cancel my (order|meeting|flight|subscription)|order (a taxi|a new lamp|flowers))",
  "(how (far away|big|old) is|will it rain in|book me a flight to|find a hotel in) <place>",
  "(what is <count> times <count>|how many (feet|ounces|minutes) are in a (mile|pound|day)|how long (do I boil|should I cook) (an egg|rice))",
  "(who (invented the light bulb|wrote Hamlet|won the game last night)|why is the sky blue|how fast does light travel|what rhymes with orange)",
  "(send a message to (Tom|Anna)|read my email|what is on my calendar tomorrow|when is the next train|spell necessary|define entropy)",
];

/** Requests for what other assistants can do, a word or two away from a command. */
export const NEAR_MISSES = [
  "(activate|start|run|trigger|enable) (movie|dinner|reading|night|holiday|disco) (mode|scene|lighting|time|routine)",
  "(pause|resume|stop|mute|unmute|continue) (the |)(TV|telly|radio|video|player|download|dryer|mower|show)",
  "(turn|switch) (on|off) the (stair|shed|patio|deck|loft|tree|fairy|flood|closet|office) (light|lights|lamp)",
  "set the (blinds|shades|curtains|boiler|humidity|shutters|fridge) to <percent>( percent|)",
  "(what's the (temp|title|timeline|tip|data|total|term|delay)|what (kind|type|size|year) is it|what time is (dinner|it on|the game))",
  "(is the (back door|window|gate|car|oven|tap) (open|closed|locked|on|off)|are the (kids|doors|plants) (up|shut|watered))",
  "(cancel|delete|check|start|make) (the|my) (ticket|trial|tour|dinner|album|booking|diary|tab)",
  "(raise|lower|open|close) the (blinds|shades|curtains|awning|gate|desk|screen)",
];

/** Makes each choice in a pattern at random. */
export function say(pattern: string, random: Random): string {
  const said = pattern
    .replace(/<(\w+)>/g, (_, name) => `(${PARTS[name]})`)
    .replace(/\(([^()]*)\)/g, (_, choices) => pick(choices.split("|"), random));
  return said === pattern ? said : say(said, random);
}
