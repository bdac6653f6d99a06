// Runs a whole update, and dies just before its `fatalStep`th change to the file system.
const { code, fatalStep, ...task } = JSON.parse(process.argv[2]);
const files = require("node:fs/promises");

let steps = 0;
function countCalls(owner, names) {
  for (const name of names) {
    const original = owner[name];
    owner[name] = function (...parameters) {
      if (++steps === fatalStep) process.kill(process.pid, "SIGKILL");
      return original.apply(this, parameters);
    };
  }
}

const handle = await files.open(code);
countCalls(Object.getPrototypeOf(handle), ["appendFile", "writeFile"]);
await handle.close();
countCalls(files, ["open", "mkdir", "rm", "rename", "link", "symlink", "chmod"]);

const { wholeUpdate } = require(code);
console.log("begun");
await wholeUpdate(task);

export {};
