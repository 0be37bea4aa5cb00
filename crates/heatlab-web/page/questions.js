// What an ambiguous file leaves to be chosen. An answered question stays with its files, so that its answer can be changed.

import { element, make, setOptions } from "./dom.js";

/** @import { Question } from "./types.js" */

/**
 * The questions for which the case has one of the offered answers.
 * @param {Question[]} questions
 * @param {Record<string, string>} values The case's value for each key.
 */
export function answered(questions, values) {
  return questions.filter(({ key, options }) => options.some(([value]) => value === values[key]));
}

/**
 * @param {Question[]} questions
 * @param {Record<string, string>} values The case's value for each key.
 * @param {(key: string, value: string) => void} onChange
 */
export function showQuestions(questions, values, onChange) {
  const list = element("questions");
  for (const select of list.querySelectorAll("select")) {
    if (!questions.some(({ key }) => key === select.name)) {
      select.parentElement?.remove();
    }
  }
  for (const question of questions) {
    const present = Array.from(list.querySelectorAll("select")).find(({ name }) => name === question.key);
    const select = present ?? addQuestion(question, onChange);
    const answer = values[question.key];
    setOptions(select, [["", "choose…"], ...question.options]);
    select.value = question.options.find(([value]) => value === answer)?.[0] ?? "";
  }
}

/**
 * @param {Question} question
 * @param {(key: string, value: string) => void} onChange
 */
function addQuestion({ key, label }, onChange) {
  const select = make("select", { id: `question-${key}`, name: key });
  select.setAttribute("aria-describedby", "question-error");
  select.addEventListener("input", () => onChange(key, select.value));
  const row = make("div", { className: "field" });
  row.append(make("label", { htmlFor: select.id, textContent: label }), select);
  element("questions").append(row);
  return select;
}
