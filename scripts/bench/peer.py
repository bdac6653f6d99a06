"""Times faster-whisper with openai/whisper-tiny: int8, two threads, greedy.

Usage: peer.py MODEL_FOLDER [RECORDING...]. The model is converted into the folder on first use.
Prints a JSON list of the milliseconds that each recording took.
"""
import json
import sys
import time
from pathlib import Path

folder, *recordings = sys.argv[1:]

if not Path(folder, "model.bin").exists():
    from ctranslate2.converters import TransformersConverter

    converter = TransformersConverter("openai/whisper-tiny", copy_files=["tokenizer.json", "preprocessor_config.json"])
    converter.convert(folder, quantization="int8", force=True)

from faster_whisper import WhisperModel, decode_audio

model = WhisperModel(folder, device="cpu", compute_type="int8", cpu_threads=2)


def milliseconds(path):
    samples = decode_audio(path)
    started = time.perf_counter()
    segments, _ = model.transcribe(samples, language="en", beam_size=1, temperature=0, without_timestamps=True)
    list(segments)  # Nothing is decoded until the segments are read.
    return 1000 * (time.perf_counter() - started)


if recordings:
    milliseconds(recordings[0])  # Warm, as Pika is.
print(json.dumps([milliseconds(path) for path in recordings]))
