// Fits run in a worker, so that the page never freezes.

import { element } from "./dom.js";

/** @import { Request, Response } from "./types.js" */

const workerAddress = URL.createObjectURL(
  new Blob([element("worker").textContent ?? ""], { type: "text/javascript" }),
);

/** One worker, with one request at a time. */
export class Fitter {
  #wasm;
  #worker;
  /** @type {((response: null) => void) | null} Settles the request that is under way. */
  #settle = null;

  /** @param {ArrayBuffer} wasm */
  constructor(wasm) {
    this.#wasm = wasm;
    this.#worker = this.#start();
  }

  #start() {
    const worker = new Worker(workerAddress);
    worker.postMessage(this.#wasm);
    return worker;
  }

  /** Ends any request that is under way. A fit cannot be interrupted, so its worker is replaced. */
  abandon() {
    if (this.#settle) {
      this.#settle(null);
      this.#settle = null;
      this.#worker.onmessage = null;
      this.#worker.onerror = null;
      this.#worker.terminate();
      this.#worker = this.#start();
    }
  }

  /**
   * @template {Request} R
   * @param {R} request
   * @returns {Promise<Response<R> | null>} Null if it was abandoned.
   */
  ask(request) {
    this.abandon();
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.#worker.onmessage = ({ data }) => {
        this.#settle = null;
        resolve(data);
      };
      this.#worker.onerror = (error) => {
        const cause = `heatlab stopped (${error.message}), perhaps for want of memory`;
        resolve({ problem: { message: `${cause}; try a shorter file, or the heatlab command` } });
        this.abandon();
      };
      this.#worker.postMessage(request);
    });
  }
}
