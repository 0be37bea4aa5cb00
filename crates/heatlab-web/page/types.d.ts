// The messages of src/lib.rs.

export interface Change {
  key: string;
  value: string;
}

export interface NamedFile {
  name: string;
  base64: string;
}

export type Options = [value: string, label: string][];

export interface Field {
  key: string;
  label: string;
  hint: string;
  value: string;
  options: Options;
  is_shown: boolean;
}

export interface Edited {
  text: string;
  values: Record<string, string>;
  fields: Field[];
  excuse: string | null;
  other_keys: string[];
  is_curve_alone: boolean;
}

export interface Question {
  key: string;
  label: string;
  options: Options;
}

export interface Problem {
  message: string;
  line?: number | null;
  field?: string | null;
  field_message?: string | null;
  question?: Question | null;
}

export interface RecordPlot {
  svg: string;
  corners: [[left: number, top: number], [right: number, bottom: number]];
  times: [first: number, last: number];
  unit: string;
}

export interface Offer {
  label: string;
  changes: Change[];
}

export interface Shown {
  gist: string;
  headline: string;
  verdict: string;
  reading: string;
  details: string;
  record: RecordPlot | null;
  offers: Offer[];
}

export type Download = "report" | "tables" | "json";

export type Request =
  | { do: "list-examples" }
  | { do: "open-example"; place: number }
  | { do: "edit"; text: string; changes: Change[] }
  | { do: "reduce"; text: string; files: NamedFile[] }
  | { do: "download"; text: string; files: NamedFile[]; what: Download };

interface Answers {
  "list-examples": string[];
  "open-example": { text: string; file: NamedFile };
  edit: Edited;
  reduce: Shown | null;
  download: NamedFile;
}

export type Answer<R extends Request> = Answers[R["do"]];
export type Response<R extends Request> = { answer: Answer<R> } | { problem: Problem };

/** What src/exports.rs exports. */
export interface Exports {
  memory: WebAssembly.Memory;
  heatlab_buffer(length: number): number;
  heatlab_respond(): number;
}

/** All that the person has entered. */
export interface Entered {
  text: string;
  files: NamedFile[];
  /** What is in the box for pasted cells. */
  cells: string;
  /** The place of the one file that is shown, or null for them all. */
  member: number | null;
  /** What the files have left to be chosen. */
  questions: Question[];
  /** The keys that were set for these files, and would not suit others. */
  keysOfFiles: string[];
}
