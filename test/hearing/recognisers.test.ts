import { describe, expect, test } from "bun:test";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startWorker } from "../../src/base/workers.ts";
import { findSpeechModel } from "../../src/hearing/model-folder.ts";
import { MODELS_FOLDER, scratchFolder } from "../support/basics.ts";
import { spoken } from "../support/speech.ts";
import { brief, understandingOf } from "../understanding/home.ts";
import { hear, hearingOf } from "./listening.ts";

const understanding = understandingOf();
const command = () => spoken("Turn off the sofa lamp.");

function folderWith(name, files) {
  const folder = join(scratchFolder(), name);
  mkdirSync(folder);
  for (const file of files) writeFileSync(join(folder, file), "");
  return folder;
}

describe("a recogniser that fails gives a named fault, and then works again", () => {
  function failingOnce(onJob) {
    const source = `onmessage = ({ data }) => {
      if (data.setup) postMessage({ warmMs: 1 });
      if (data.quit) process.exit();
      if (data.job) { ${onJob} }
    }`;
    const broken = [() => new Worker(URL.createObjectURL(new Blob([source])))];
    const workers = { start: (path) => (broken.pop() ?? startWorker)(path), patienceMs: 3000 };
    return hearingOf(understanding, { workers });
  }

  test.each([
    ["hangs", "hearing_stalled", failingOnce("")],
    ["throws", "hearing_crashed", failingOnce("throw new Error('out of memory')")],
    ["ends", "hearing_crashed", failingOnce("process.exit(1)")],
  ])("one that %s", async (_, code, hearing) => {
    await expect(hear(hearing, await command())).rejects.toMatchObject({ code });
    expect(brief(await hear(hearing, await command()))).toBe("turn_off Sofa Lamp");
    await hearing.close();
  });
});

describe("the owner's own model", () => {
  const named = (folder, more = "") =>
    hearingOf(understanding, { toml: `[hearing]\nmodel = ${JSON.stringify(folder)}\n${more}` });
  const moonshine = join(MODELS_FOLDER, "moonshine-tiny");
  const [alone, steered] = [named(moonshine), named(moonshine, "steering = true")];
  const damaged = named(folderWith("whisper", ["encoder.onnx", "decoder.onnx", "tokens.txt"]));

  test("is run by sherpa-onnx, with steering off", async () => {
    const decision = await hear(alone, await command());
    expect([alone.steering, brief(decision), decision.readings.steered]).toEqual([
      false,
      "turn_off Sofa Lamp",
      undefined,
    ]);
    await alone.close();
  });

  test("can have Pika's own beside it, to steer", async () => {
    expect((await hear(steered, await command())).readings.chosen).toBe("steered");
    expect((await hear(steered, await spoken("Who painted the Mona Lisa?"))).text).toMatch(/^Who painted/);
    await steered.close();
  });

  test("is refused by name when its files are damaged, and Pika lives on", async () => {
    await expect(damaged.load()).rejects.toMatchObject({ code: "hearing_model_unusable" });
  });

  test.each([
    ["whisper", "tiny.en", ["tiny.en-encoder.int8.onnx", "tiny.en-decoder.int8.onnx", "tiny.en-tokens.txt"]],
    ["transducer", "zipformer", ["encoder-99.onnx", "decoder-99.onnx", "joiner-99.onnx", "tokens.txt"]],
    [
      "moonshine",
      "base",
      ["preprocess.onnx", "encode.onnx", "uncached_decode.onnx", "cached_decode.onnx", "tokens.txt"],
    ],
    ["sense_voice", "sherpa-onnx-sense-voice", ["model.onnx", "tokens.txt"]],
  ])("%s is told by its files", (kind, name, files) => {
    expect(findSpeechModel(folderWith(name, files)).kind).toBe(kind);
  });

  test.each([
    [["model.onnx"], /no tokens\.txt/],
    [["model.onnx", "tokens.txt"], /set \[hearing\] kind/],
  ])("a folder of %j says what it lacks", (files, hint) => {
    const folder = folderWith("mine", files);
    expect(() => findSpeechModel(folder)).toThrow(expect.objectContaining({ hint: expect.stringMatching(hint) }));
  });
});
