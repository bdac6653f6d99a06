// package.json puts this folder in place of the `bindings` package. rpio and i2c-bus ask it for their
// NAN addons, which Bun can't load, and get the few calls that Pika uses, written with bun:ffi.
module.exports = (addon) => {
  if (addon === "rpio") return require("./rpio.ts");
  if (addon === "i2c.node") return require("./i2c.ts");
  throw new Error(`Pika has no stand-in for the native addon ${addon}.`);
};
