// Loaded into each Worker of the soak: on a word from outside, it fails as a bug in its own code would.
const channel = new BroadcastChannel(process.argv.at(-1));
channel.unref();
channel.onmessage = () =>
  setTimeout(() => {
    throw new Error("A bug.");
  });
