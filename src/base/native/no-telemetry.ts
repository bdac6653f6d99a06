import { dlopen } from "bun:ffi";

// onnxruntime-node reports to Microsoft unless this variable is set when it loads. It reads the C library's
// environment, which assigning to process.env does not reach. So this file is imported before it, for its effect.
const libc = dlopen(process.platform === "darwin" ? "libSystem.B.dylib" : "libc.so.6", {
  setenv: { args: ["ptr", "ptr", "i32"], returns: "i32" },
});
if (libc.symbols.setenv(Buffer.from("ORT_DISABLE_TELEMETRY\0"), Buffer.from("1\0"), 1) !== 0) {
  throw new Error("onnxruntime's telemetry could not be switched off.");
}
