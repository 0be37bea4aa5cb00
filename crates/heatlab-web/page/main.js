// What is entered, and what each control does to it.

import { element, elementOf, say, setOptions } from "./dom.js";
import { fromBase64, readFiles, save } from "./files.js";
import { Fitter } from "./fitter.js";
import { makeForm, showCase, showProblem, showView, WINDOW_KEYS } from "./form.js";
import { loadLibrary } from "./library.js";
import { answered, showQuestions } from "./questions.js";
import { bringIntoView, showResult, showState } from "./result.js";
import { keep, kept, keptEntries, linkTo, nothingEntered, takeLinkedCase } from "./session.js";

/** @import { Answer, Change, Download, Entered, Problem, Question, Request } from "./types.js" */

/** A fit waits this long for the next keystroke. */
const TYPING_MILLISECONDS = 250;
/** Keys that are right for only one file, when they are set with its plot or its question. */
const KEYS_OF_ONE_FILE = [...WINDOW_KEYS, "data.header_line"];
const PASTED_FILE = "pasted.txt";

const { wasm, library } = await unpackLibrary();
const fitter = new Fitter(wasm);
/** @type {Fitter | undefined} Downloads have their own worker, which typing does not interrupt. */
let saver;
let entered = nothingEntered();
/** @type {Entered | null} What Undo, or after it Redo, brings back. */
let earlier = null;
/** @type {Entered | null} The last example, as it was opened. */
let untouchedExample = null;
/** @type {Problem | null} */
let lastProblem = null;
let fittedFiles = entered.files;
let fitTimer = 0;

async function unpackLibrary() {
  try {
    const packed = new Blob([fromBase64(element("wasm").textContent ?? "")]);
    const bytes = await new Response(
      packed.stream().pipeThrough(new DecompressionStream("gzip")),
    ).arrayBuffer();
    return { wasm: bytes, library: await loadLibrary(bytes) };
  } catch (error) {
    showState("refused", `heatlab cannot start here; use a browser from 2023 or later. (${error})`);
    throw error;
  }
}

/**
 * Asks what takes no time, without the worker.
 * @template {Request} R
 * @param {R} request
 * @returns {Answer<R>}
 */
function askNow(request) {
  const response = library(request);
  if ("problem" in response) {
    throw new Error(response.problem.message);
  }
  return response.answer;
}

/**
 * @param {Change[]} changes
 * @param {string} text
 */
function editCase(changes, text = entered.text) {
  return askNow({ do: "edit", text, changes });
}

/** @param {string[]} keys */
function removals(keys) {
  return keys.map((key) => ({ key, value: "" }));
}

function shownFiles() {
  return entered.member === null ? entered.files : entered.files.slice(entered.member, entered.member + 1);
}

/**
 * The one way in which anything entered changes. The old result is marked at once, and a new one asked for.
 * @param {Partial<Entered>} change
 * @param {number} delay In milliseconds.
 */
function enter(change, delay = 0) {
  entered = { ...entered, ...change };
  keep("case", { ...entered, files: [], cells: "" });
  if (change.cells !== undefined) {
    showCells(change.cells);
  }
  if (change.files) {
    showFiles(keep("files", entered.files));
  }
  const edited = editCase([]);
  showCase(edited);
  showQuestions(entered.questions, edited.values, setField);
  for (const id of ["save-case", "share"]) {
    elementOf(HTMLButtonElement, id).disabled = edited.is_curve_alone;
  }
  element("save-readings").hidden = shownFiles().length > 1;
  element("sharing").hidden = true;
  element("undo").hidden = earlier === null;
  say(element("file-error"), null);

  showState("working", "Working…");
  fitter.abandon();
  clearTimeout(fitTimer);
  fitTimer = window.setTimeout(fit, delay);
}

/**
 * A change that replaces typing, and so can be undone.
 * @param {Partial<Entered>} change
 */
function replace(change) {
  earlier = entered.text || entered.files.length > 0 ? entered : null;
  element("undo").textContent = "Undo";
  enter(change);
}

async function fit() {
  const response = await fitter.ask({ do: "reduce", text: entered.text, files: shownFiles() });
  if (!response) {
    return;
  }
  const areFilesNew = entered.files !== fittedFiles && !document.activeElement?.matches("textarea, #example");
  fittedFiles = entered.files;
  lastProblem = "problem" in response ? response.problem : null;
  const complaint = showProblem(lastProblem);
  updateQuestions(lastProblem?.question ?? null);
  if ("problem" in response) {
    showState("refused", complaint);
    return;
  }
  showResult(response.answer, (changes) => replace(changed(changes)));
  if (response.answer) {
    showState("current", response.answer.gist);
    if (areFilesNew) {
      bringIntoView();
    }
  } else {
    const hasCase = !editCase([]).is_curve_alone;
    showState(
      "empty",
      hasCase ? "The case is ready. Add your readings." : "Add a data file, or open an example.",
    );
  }
}

/** @param {Question | null} open The question that stands in the way of a result. */
function updateQuestions(open) {
  const { values, fields } = editCase([]);
  // A text that is not yet TOML has no fields, and does not say what is answered.
  if (fields.length > 0) {
    const others = answered(entered.questions, values).filter(({ key }) => key !== open?.key);
    entered.questions = open ? [...others, open] : others;
    showQuestions(entered.questions, values, setField);
  }
}

/** @param {Change[]} changes */
function changed(changes) {
  const ofFile = changes.filter(({ key, value }) => KEYS_OF_ONE_FILE.includes(key) && value !== "auto");
  const others = entered.keysOfFiles.filter((key) => !changes.some((change) => change.key === key));
  return { text: editCase(changes).text, keysOfFiles: [...others, ...ofFile.map(({ key }) => key)] };
}

/**
 * @param {string} key
 * @param {string} value
 */
function setField(key, value) {
  enter(changed([{ key, value }]), TYPING_MILLISECONDS);
}

/** @param {boolean} areKept Whether the files will outlive a reload. */
function showFiles(areKept) {
  const { files, member } = entered;
  const names = files.length > 1 ? `${files.length} files` : (files[0]?.name ?? "");
  say(element("file-names"), areKept || !names ? names : `${names} (add again after a reload)`);
  const select = elementOf(HTMLSelectElement, "member");
  const options = files.map(({ name }, place) => /** @type {[string, string]} */ ([String(place), name]));
  setOptions(select, [["", "the whole class"], ...options]);
  select.value = String(member ?? "");
  document.body.classList.toggle("has-files", files.length > 0);
  element("member-choice").hidden = files.length < 2;
}

/** @param {string} cells */
function showCells(cells) {
  keep("cells", cells);
  const box = elementOf(HTMLTextAreaElement, "cells");
  // While it is typed in, the box may be a keystroke ahead.
  if (box !== document.activeElement) {
    box.value = cells;
  }
}

/** @param {File[]} files */
async function addFiles(files, cells = entered.cells) {
  const { text, data } = await readFiles(files);
  if (data.length === 0) {
    if (text !== undefined) {
      replace({ text, questions: [], keysOfFiles: [] });
    }
    return;
  }
  // The same column's number, or the same unit, may be wrong for the new files without being refused.
  const answers = answered(entered.questions, editCase([]).values).map(({ key }) => key);
  const ofRig = text ?? editCase(removals([...entered.keysOfFiles, ...answers])).text;
  const name = data.length === 1 ? data[0]?.name : undefined;
  const named = name === undefined ? ofRig : editCase([{ key: "data.file", value: name }], ofRig).text;
  replace({ text: named, files: data, cells, member: null, questions: [], keysOfFiles: [] });
}

/** @param {string} cells */
async function addCells(cells) {
  if (cells.trim()) {
    await addFiles([new File([cells], PASTED_FILE)], cells);
  }
}

/**
 * Cells that are corrected are still the same readings, and keep their window and answers.
 * @param {string} cells
 * @param {boolean} isPaste
 */
async function editCells(cells, isPaste) {
  const areInUse = entered.files[0]?.name === PASTED_FILE;
  if (!cells.trim()) {
    replace(areInUse ? { cells, files: [] } : { cells });
  } else if (areInUse && !isPaste) {
    const { data } = await readFiles([new File([cells], PASTED_FILE)]);
    enter({ cells, files: data }, TYPING_MILLISECONDS);
  } else {
    await addCells(cells);
  }
}

/**
 * A window that was set on one file's plot would otherwise cut the whole class's readings.
 * @param {number | null} member
 */
function showMember(member) {
  const ownWindow = entered.keysOfFiles.filter((key) => WINDOW_KEYS.includes(key));
  if (entered.member !== null && ownWindow.length > 0) {
    replace({ ...changed(removals(ownWindow)), member });
  } else {
    enter({ member });
  }
}

/** @param {Download} what */
async function download(what) {
  saver ??= new Fitter(wasm);
  const button = element(`save-${what}`);
  button.ariaBusy = "true";
  const response = await saver.ask({ do: "download", text: entered.text, files: shownFiles(), what });
  button.ariaBusy = null;
  if (response && "problem" in response) {
    say(element("general-error"), response.problem.message);
  } else if (response) {
    save(response.answer.name, fromBase64(response.answer.base64));
  }
}

function saveCase() {
  const files = shownFiles();
  const naming = files.length === 1 ? files.map(({ name }) => ({ key: "data.file", value: name })) : [];
  save("case.toml", editCase(naming).text);
}

async function share() {
  const link = elementOf(HTMLInputElement, "link");
  link.value = linkTo(editCase(removals(entered.keysOfFiles)).text);
  element("sharing").hidden = false;
  link.select();
  const hint =
    location.protocol === "file:"
      ? "It works only on this machine: put the page on a web site and share from there, or send the case file."
      : "It holds the case, and no readings.";
  element("link-hint").textContent = hint;
  try {
    await navigator.clipboard.writeText(link.value);
    element("link-hint").textContent = `Copied. ${hint}`;
  } catch {
    // The link is selected, and can be copied by hand.
  }
}

function openLink() {
  const text = takeLinkedCase();
  if (text !== null) {
    replace({ ...nothingEntered(), text });
  }
}

/**
 * Shows beside the files whatever stops something from being opened.
 * @param {() => unknown} open
 */
async function opening(open) {
  try {
    await open();
  } catch (error) {
    say(element("file-error"), error instanceof Error ? error.message : String(error));
  }
}

function listenForReadings() {
  const pick = elementOf(HTMLInputElement, "pick");
  pick.oninput = () => {
    const files = Array.from(pick.files ?? []);
    // The same file can then be picked again.
    pick.value = "";
    opening(() => addFiles(files));
  };
  document.ondragover = (event) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      document.body.classList.add("dropping");
    }
  };
  document.ondragleave = () => document.body.classList.remove("dropping");
  document.ondrop = (event) => {
    document.body.classList.remove("dropping");
    const files = Array.from(event.dataTransfer?.files ?? []);
    if (files.length > 0) {
      event.preventDefault();
      opening(() => addFiles(files));
    }
  };
  const cells = elementOf(HTMLTextAreaElement, "cells");
  cells.oninput = (event) => {
    const isPaste = event instanceof InputEvent && event.inputType === "insertFromPaste";
    opening(() => editCells(cells.value, isPaste));
  };
  document.addEventListener("paste", ({ target, clipboardData }) => {
    const isIntoField = target instanceof Element && target.matches("textarea, .field input");
    if (!isIntoField) {
      opening(() => addCells(clipboardData?.getData("text/plain") ?? ""));
    }
  });
  const member = elementOf(HTMLSelectElement, "member");
  member.oninput = () => showMember(member.value ? Number(member.value) : null);
}

function listenForCase() {
  const text = elementOf(HTMLTextAreaElement, "text");
  text.oninput = () => enter({ text: text.value }, TYPING_MILLISECONDS);
  element("views").oninput = () => {
    keep("view", element("views").querySelector(":checked")?.id);
    showView();
    showProblem(lastProblem);
  };
  element("whole").onclick = () => enter(changed(removals(WINDOW_KEYS)));
  element("clear").onclick = () => replace(nothingEntered());
  element("undo").onclick = () => {
    const restored = earlier;
    earlier = entered;
    element("undo").textContent = element("undo").textContent === "Undo" ? "Redo" : "Undo";
    enter(restored ?? {});
  };
  const example = elementOf(HTMLSelectElement, "example");
  example.append(...askNow({ do: "list-examples" }).map((title, place) => new Option(title, String(place))));
  example.onchange = () => {
    if (example.value) {
      const opened = askNow({ do: "open-example", place: Number(example.value) });
      // The arrow keys open each example on their way, and Undo must go back past them all.
      const open = entered === untouchedExample ? enter : replace;
      open({ ...nothingEntered(), text: opened.text, files: [opened.file] });
      untouchedExample = entered;
    }
  };
  // Resetting it on each change would stop the arrow keys from moving down the list.
  example.onblur = () => {
    example.value = "";
  };
  window.onhashchange = () => opening(openLink);
}

function listenForSaving() {
  for (const what of /** @type {const} */ (["report", "tables", "json"])) {
    element(`save-${what}`).onclick = () => download(what);
  }
  element("save-readings").onclick = () => {
    for (const { name, base64 } of shownFiles()) {
      save(name, fromBase64(base64));
    }
  };
  element("save-case").onclick = saveCase;
  element("share").onclick = share;
}

makeForm(editCase([]).fields, setField);
listenForReadings();
listenForCase();
listenForSaving();
elementOf(HTMLInputElement, kept("view", "view-form")).checked = true;
showView();
enter(keptEntries());
opening(openLink);
