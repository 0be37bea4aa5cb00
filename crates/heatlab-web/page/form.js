// The form and the case's text, which are two views of one thing.

import { element, elementOf, make, say, setOptions } from "./dom.js";

/** @import { Edited, Field, Problem } from "./types.js" */

/** @typedef {{ label: string, row: HTMLElement, control: HTMLInputElement | HTMLSelectElement, error: HTMLElement }} Row */

export const WINDOW_KEYS = ["data.from", "data.to"];

/** @type {Map<string, Row>} */
const rows = new Map();

/** @param {string} key */
function groupOf(key) {
  if (WINDOW_KEYS.includes(key)) {
    return element("window-fields");
  }
  return element(key.startsWith("data.") ? "data-fields" : "case-fields");
}

/** A field in which a phone does not correct units. */
function plainInput() {
  return make("input", { autocapitalize: "off", spellcheck: false });
}

/**
 * Makes a row for each field. They are hidden and shown from then on, so that typing never loses its place.
 * @param {Field[]} fields
 * @param {(key: string, value: string) => void} onChange
 */
export function makeForm(fields, onChange) {
  for (const { key, label, options } of fields) {
    const id = `field-${key}`;
    const control = options.length > 0 ? document.createElement("select") : plainInput();
    control.id = id;
    control.name = key;
    control.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
    control.addEventListener("input", () => onChange(key, control.value));
    const error = make("p", { id: `${id}-error`, className: "error", hidden: true });
    const row = make("div", { className: "field" });
    row.append(make("label", { htmlFor: id, textContent: label }), control);
    row.append(make("small", { id: `${id}-hint` }), error);
    groupOf(key).append(row);
    rows.set(key, { label, row, control, error });
  }
}

/** @param {Edited} edited */
export function showCase(edited) {
  const text = elementOf(HTMLTextAreaElement, "text");
  if (text.value !== edited.text) {
    text.value = edited.text;
  }
  document.body.classList.toggle(
    "has-window",
    WINDOW_KEYS.some((key) => key in edited.values),
  );
  say(element("excuse"), edited.excuse);
  const others = edited.other_keys.join("; ");
  say(element("other-keys"), others && `Also set, under Case file: ${others}`);
  for (const [key, { row, control }] of rows) {
    const field = edited.fields.find((candidate) => candidate.key === key);
    const isBeingEdited = control === document.activeElement;
    row.hidden = !field || !(field.is_shown || isBeingEdited);
    element(`${control.id}-hint`).textContent = field?.hint ?? "";
    if (field && control instanceof HTMLSelectElement) {
      setOptions(control, field.options);
    }
    // The text has no place for the space that was just typed after a number.
    if (field && control.value.trim() !== field.value) {
      control.value = field.value;
    }
  }
}

export function showView() {
  const isForm = elementOf(HTMLInputElement, "view-form").checked;
  element("form").hidden = !isForm;
  element("source").hidden = isForm;
}

/**
 * Shows a problem as near to its cause as can be seen, in place of any earlier one.
 * @param {Problem | null} problem
 * @returns {string} The problem in words that can be read away from its place.
 */
export function showProblem(problem) {
  for (const { control, error } of rows.values()) {
    control.removeAttribute("aria-invalid");
    say(error, null);
  }
  element("text").removeAttribute("aria-invalid");
  for (const id of ["question-error", "text-error", "general-error"]) {
    say(element(id), null);
  }
  if (!problem) {
    return "";
  }
  const blamed = rows.get(problem.field ?? "");
  if (problem.question) {
    say(element("question-error"), problem.message);
  } else if (blamed && !blamed.row.closest("[hidden]")) {
    blamed.row.closest("details")?.setAttribute("open", "");
    blamed.control.setAttribute("aria-invalid", "true");
    const message = problem.field_message ?? problem.message;
    say(blamed.error, message);
    return `${blamed.label}: ${message}`;
  } else if (problem.line) {
    const line = elementOf(HTMLTextAreaElement, "text").value.split("\n")[problem.line - 1] ?? "";
    element("text").setAttribute("aria-invalid", "true");
    say(element("text-error"), `Line ${problem.line} of the case file: ${problem.message}\n${line}`);
  } else {
    say(element("general-error"), problem.message);
  }
  return problem.question?.label ?? problem.message;
}
