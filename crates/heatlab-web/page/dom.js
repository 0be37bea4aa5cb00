// Finding and making elements.

/** @import { Options } from "./types.js" */

/** @param {string} id */
export function element(id) {
  return elementOf(HTMLElement, id);
}

/**
 * @template {HTMLElement} T
 * @param {new () => T} type
 * @param {string} id
 */
export function elementOf(type, id) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`the page has no ${type.name} called ${id}`);
  }
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/**
 * Shows a text in an element, or hides the element if there is none.
 * @param {HTMLElement} place
 * @param {string | null} text
 */
export function say(place, text) {
  place.textContent = text;
  place.hidden = !text;
}

/**
 * @param {HTMLSelectElement} select
 * @param {Options} options
 */
export function setOptions(select, options) {
  const present = Array.from(select.options, (option) => [option.value, option.textContent]);
  // Replacing the options would close a list that is open.
  if (JSON.stringify(present) !== JSON.stringify(options)) {
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  }
}

/**
 * Puts in an element the body of a page that heatlab-report has set, and so has escaped.
 * @param {HTMLElement} place
 * @param {string} html
 */
export function setReport(place, html) {
  place.replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
}
