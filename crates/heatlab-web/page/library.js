// The library, compiled to WebAssembly.

/** @import { Exports, Request, Response } from "./types.js" */

/** @typedef {<R extends Request>(request: R) => Response<R>} Library */

/**
 * @param {ArrayBuffer} wasm
 * @returns {Promise<Library>}
 */
export async function loadLibrary(wasm) {
  const module = await WebAssembly.compile(wasm);
  const instance = await WebAssembly.instantiate(module, refusedImports(module));
  const library = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  // The view is made after the call, which may have grown the memory.
  const buffer = (/** @type {number} */ length) => {
    const address = library.heatlab_buffer(length) >>> 0;
    return new Uint8Array(library.memory.buffer, address, length);
  };
  return (request) => {
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    buffer(bytes.length).set(bytes);
    return JSON.parse(new TextDecoder().decode(buffer(library.heatlab_respond())));
  };
}

/**
 * The workbook reader's dependencies declare imports, for a clock and for random numbers, that reading never calls.
 * @param {WebAssembly.Module} module
 */
function refusedImports(module) {
  /** @type {Record<string, Record<string, () => never>>} */
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    imports[from] ??= {};
    imports[from][name] = () => {
      throw new Error(`the library called ${name}, which the page does not provide`);
    };
  }
  return imports;
}
