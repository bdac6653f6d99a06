export const HOME = `room = "Study"
devices = [
  { name = "Desk Lamp", room = "Study", floor = "Upstairs" },
  { name = "Study Fan", kind = "fan", room = "Study", floor = "Upstairs" },
  { name = "Worktop", room = "Kitchen", floor = "Downstairs" },
  { name = "Kitchen Ceiling", room = "Kitchen", floor = "Downstairs" },
  { name = "Larder", room = "Kitchen", floor = "Downstairs" },
  { name = "Bedroom Lamp", aliases = ["nightstand"], room = "Bedroom", floor = "Upstairs" },
]
`;

export const HEARD = ["READY", "RECORDING", "TRANSCRIBING", "CLASSIFYING"];
