// The result, and whether it is still that of what is entered.

import { element, make, setReport } from "./dom.js";
import { showRecord } from "./plot.js";

/** @import { Change, Shown } from "./types.js" */

/**
 * In any state but `current`, a result that is on the page is marked as old, and cannot be saved or acted on.
 * @param {"empty" | "working" | "current" | "refused"} state
 * @param {string} status
 */
export function showState(state, status) {
  document.body.dataset.state = state;
  element("status").textContent = status;
  for (const button of element("account").querySelectorAll("button")) {
    button.disabled = state !== "current";
  }
}

/**
 * @param {Shown | null} shown
 * @param {(changes: Change[]) => void} onChanges Called for a dragged window, or an offer that is taken.
 */
export function showResult(shown, onChanges) {
  document.body.classList.toggle("has-result", shown !== null);
  for (const part of /** @type {const} */ (["headline", "verdict", "reading", "details"])) {
    setReport(element(part), shown?.[part] ?? "");
  }
  // Where there is no record in time, the kind's first plot takes its place.
  const firstPlot = element("details").querySelector("figure:has(.plot)");
  if (firstPlot && !shown?.record) {
    element("headline").append(firstPlot);
  }
  showRecord(shown?.record ?? null, onChanges);
  const take = (/** @type {Change[]} */ changes) => {
    // The button is about to go, and the figures that it changes may be off the screen.
    element("result-title").focus();
    onChanges(changes);
  };
  const buttons = (shown?.offers ?? []).map(({ label, changes }) =>
    make("button", { type: "button", textContent: label, onclick: () => take(changes) }),
  );
  element("offers").replaceChildren(...buttons);
}

/** On a phone the result starts low on the screen, and its curve would be out of sight. */
export function bringIntoView() {
  if (element("glance").getBoundingClientRect().top > window.innerHeight / 2) {
    element("glance").scrollIntoView();
  }
}
