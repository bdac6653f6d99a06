/** The lines of a stream. One longer than `limit` is cut to it, so that an endless line takes no memory. */
export async function* linesOf(stream: ReadableStream<Uint8Array>, limit: number): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let line = "";
  for await (const chunk of stream) {
    const [rest = "", ...pieces] = decoder.decode(chunk, { stream: true }).split("\n");
    line = (line + rest).slice(0, limit);
    for (const piece of pieces) {
      yield line.replace(/\r$/, "");
      line = piece.slice(0, limit);
    }
  }
  if (line) yield line.replace(/\r$/, "");
}
