// Files into and out of the page, as bytes. Only the library looks inside them.

import { make } from "./dom.js";

/** @import { NamedFile } from "./types.js" */

const MEGABYTE = 1e6;
/** A file is held several times over while it is read, and a phone has little memory. */
const LARGEST_FILE = 20 * MEGABYTE;
const LARGEST_CLASS = 50 * MEGABYTE;
const LARGEST_CASE = 1 * MEGABYTE;
/** Long enough for any browser to have started the download. */
const DOWNLOAD_MILLISECONDS = 60_000;

/** @param {File} file */
function isCase(file) {
  return file.name.toLowerCase().endsWith(".toml");
}

/**
 * The text of any case file among these, and the data files in order of name.
 * @param {File[]} files
 * @throws {Error} If they are too large or cannot be read.
 */
export async function readFiles(files) {
  checkSizes(files);
  const cases = files.filter(isCase);
  if (cases.length > 1) {
    throw new Error(`There are ${cases.length} case files among these; add one at a time.`);
  }
  const data = files.filter((file) => !isCase(file));
  data.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  return { text: await cases[0]?.text(), data: await Promise.all(data.map(readBytes)) };
}

/** @param {File[]} files */
function checkSizes(files) {
  const refuse = (/** @type {string} */ what, /** @type {number} */ limit) => {
    throw new Error(`${what} over the ${limit / MEGABYTE} MB that this page reads; use the heatlab command.`);
  };
  let total = 0;
  for (const file of files) {
    const limit = isCase(file) ? LARGEST_CASE : LARGEST_FILE;
    if (file.size > limit) {
      refuse(`${file.name} is`, limit);
    }
    total += file.size;
  }
  if (total > LARGEST_CLASS) {
    refuse("Together these files are", LARGEST_CLASS);
  }
}

/**
 * @param {File} file
 * @returns {Promise<NamedFile>}
 */
function readBytes(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read; if it is a folder, add the files inside it.`));
    reader.readAsDataURL(file.slice());
  });
}

/** @param {string} base64 */
export function fromBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/**
 * @param {string} name
 * @param {BlobPart} contents
 */
export function save(name, contents) {
  const address = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  make("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), DOWNLOAD_MILLISECONDS);
}
