import { serve } from "./serve.ts";
import { loadSteered } from "./steered.ts";

declare const self: Worker;

const take = serve(loadSteered, (answer) => self.postMessage(answer));
self.onmessage = ({ data }) => take(data);
