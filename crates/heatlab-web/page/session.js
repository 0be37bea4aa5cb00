// What outlives a reload, and what a link carries.

/** @import { Entered } from "./types.js" */

const LINK_START = "#case=";

/** @returns {Entered} */
export function nothingEntered() {
  return { text: "", files: [], cells: "", member: null, questions: [], keysOfFiles: [] };
}

/**
 * Keeps a value until the tab is closed, so that nothing is left for the next person at a shared computer.
 * @param {"case" | "files" | "cells" | "view"} name
 * @param {unknown} value
 * @returns {boolean} Whether there was room for it.
 */
export function keep(name, value) {
  try {
    sessionStorage.removeItem(`heatlab-${name}`);
    sessionStorage.setItem(`heatlab-${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/**
 * @template T
 * @param {Parameters<typeof keep>[0]} name
 * @param {T} otherwise
 * @returns {T}
 */
export function kept(name, otherwise) {
  try {
    return JSON.parse(sessionStorage.getItem(`heatlab-${name}`) ?? "null") ?? otherwise;
  } catch {
    return otherwise;
  }
}

/** @returns {Entered} What was entered before a reload. */
export function keptEntries() {
  const entered = { ...kept("case", nothingEntered()), files: kept("files", []), cells: kept("cells", "") };
  return entered.files.length > 0 ? entered : { ...entered, member: null };
}

/**
 * The case is in the fragment, which a browser does not send to the host.
 * @param {string} text
 */
export function linkTo(text) {
  // Mail programs leave a closing bracket or a full stop off the end of a link, but the last character here is a newline's.
  return location.href.split("#")[0] + LINK_START + encodeURIComponent(`${text.trimEnd()}\n`);
}

/**
 * The case in the page's address, if it has one. It is taken out, so that a reload keeps later changes.
 * @throws {Error} If the link is damaged.
 */
export function takeLinkedCase() {
  if (!location.hash.startsWith(LINK_START)) {
    return null;
  }
  const encoded = location.hash.slice(LINK_START.length);
  history.replaceState(null, "", location.href.split("#")[0]);
  try {
    return decodeURIComponent(encoded);
  } catch {
    throw new Error("The case in this link is damaged; ask for the link again, or for the case file.");
  }
}
