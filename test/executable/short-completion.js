// Preloaded into the executable: gives its own LLM Worker a few tokens of work, prints the reply, and leaves.
const worker = new Worker("/$bunfs/root/src/llm/local-model.worker.js");
const messages = [
  { role: "user", content: "Capital of Italy?" },
  { role: "assistant", content: "The capital of Italy is" },
];
worker.postMessage({ type: "complete", path: process.env.GGUF, messages, maxTokens: 2 });
await new Promise((resolve, reject) => {
  worker.onerror = reject;
  worker.onmessage = ({ data }) => {
    if (data.failure) reject(new Error(data.failure.reason));
    else if (data.type === "text") process.stdout.write(data.text);
    else resolve();
  };
});
process.exit(0);
