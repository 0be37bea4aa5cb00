// The worker's own script. Its first message is the WebAssembly, and each later one a request.

import { loadLibrary } from "./library.js";

/** @type {ReturnType<typeof loadLibrary> | undefined} */
let loading;

self.onmessage = async ({ data }) => {
  if (!loading) {
    loading = loadLibrary(data);
    return;
  }
  try {
    const ask = await loading;
    self.postMessage(ask(data));
  } catch (error) {
    self.reportError(error);
  }
};
