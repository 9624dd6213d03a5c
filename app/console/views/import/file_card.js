// @ts-check
// One file on its way in: what it holds, how to read it, and what loading it would do.

import { upload } from "../../api/files.js";
import { cell, grid } from "../../ui/cells.js";
import { failureNotice } from "../../ui/confirmation.js";
import { fill, h } from "../../ui/dom.js";
import { counted } from "../../ui/format.js";
import { link } from "../../ui/links.js";
import { field, select } from "../../ui/forms.js";
import { card } from "../../ui/layout.js";
import { countsText, messageList } from "../../ui/loads.js";
import { loading, notice } from "../../ui/states.js";

/** @typedef {{ count: number, columns: string[], distinct: Record<string, number>, rows: Json[], errors: string[] }} Outline */

const LOOKS_LIKE_AN_ID = /(^|[^a-z])(id|no|nr|key|ref|number|code)([^a-z]|$)/i;
const NEARLY_ALL = 0.9;
/** @type {Record<string, string[]>} For each parameter, its label and a hint. */
const READING_OPTIONS = {
  header_line: ["Header line", "Detect"],
  sheet: ["Sheet", "Detect"],
  encoding: ["Encoding", "Detect"],
  delimiter: ["Delimiter", "Detect"],
  type: ["Types", "price=number, born=date"],
  decimal: ["Decimal mark", ". or ,"],
  date_order: ["Date order", "dmy or mdy"],
};
const CONTENT_IDS = "With ids from the content, a row that is edited counts as a new row when you load the file again.";

/**
 * Messages name the command line's options, which have boxes here.
 * @param {string} message
 */
const withBoxNames = (message) =>
  message
    .replace(/--([a-z-]+)/g, (flag, name) => {
      const label = name === "id" ? "Id column" : READING_OPTIONS[name.replace("-", "_")]?.[0];
      return label ? `“${label}”` : flag;
    })
    .replace(/\. To take the load back, run: .*/, "");

/** @param {string} filename */
const datasetNameFor = (filename) =>
  filename
    .replace(/(\.[a-z\d]+)+$/i, "")
    .replace(/[^\p{L}\p{N}_.-]+/gu, "-")
    .replace(/^[.-]+|-+$/g, "")
    .slice(0, 100) || "data";

/** @param {Outline} outline */
function likelyId({ count, columns, distinct }) {
  const unique = columns.filter((name) => distinct[name] === count);
  const named = columns.filter((name) => LOOKS_LIKE_AN_ID.test(name) && distinct[name] >= NEARLY_ALL * count);
  return (
    columns.find((name) => name === "_id") ?? named.find((name) => unique.includes(name)) ?? named[0] ?? unique[0] ?? ""
  );
}

/** @type {(control: HTMLSelectElement, options: unknown[], chosen: string) => void} */
function offer(control, options, chosen) {
  fill(control, [...select({}, options).options]);
  control.value = chosen;
}

export class FileCard {
  /** @type {"reading" | "ready" | "refused" | "loaded"} */
  state = "reading";
  #file;
  #onChange;
  #turn = 0;
  #dataset;
  #ids = [h("select"), h("select")];
  #full = h("input", { type: "checkbox" });
  #options = Object.entries(READING_OPTIONS).map(([name, [label, placeholder]]) => ({
    name,
    label,
    input: h("input", { placeholder }),
  }));
  #sample = h("div");
  #outcome = h("div.stack.tight", { "aria-live": "polite" });
  #controls;
  #details;

  /**
   * @param {File} file
   * @param {string | undefined} dataset
   * @param {() => void} onChange
   */
  constructor(file, dataset, onChange) {
    this.#file = file;
    this.#onChange = onChange;
    this.#dataset = h("input", { value: dataset ?? datasetNameFor(file.name) });
    const choices = h(
      "div.stack",
      { onchange: () => this.#attempt(() => this.#send(true), "ready") },
      h(
        "div.controls",
        field("Dataset", this.#dataset),
        field("Id column", this.#ids[0]),
        field("Second id column", this.#ids[1]),
      ),
      h("label.choice", this.#full, "This file is the whole dataset: delete the stored rows that it lacks"),
    );
    this.#details = h(
      "details",
      { onchange: () => this.#read() },
      h("summary.muted", "How the file is read"),
      h(
        "div.controls",
        this.#options.map(({ label, input }) => field(label, input)),
      ),
    );
    this.#controls = h("fieldset.stack", { "aria-label": `Choices for ${file.name}` }, choices, this.#details);
    const remove = h(
      "button",
      { onclick: () => this.#remove(), "aria-label": `Remove ${file.name} from this page` },
      "Remove",
    );
    this.element = card(file.name, [this.#sample, h("div.padded.stack", this.#controls, this.#outcome)], remove);
    this.#read();
  }

  get dataset() {
    return this.#dataset.value.trim();
  }

  async load() {
    this.#controls.disabled = true;
    await this.#attempt(() => this.#send(false), "loaded");
    this.#controls.disabled = this.state === "loaded";
  }

  #remove() {
    this.element.remove();
    this.#onChange();
  }

  #readingOptions() {
    return this.#options.flatMap(({ name, input }) =>
      (name === "type" ? input.value.split(",") : [input.value]).map((/** @type {string} */ value) => [
        name,
        value.trim(),
      ]),
    );
  }

  #read() {
    return this.#attempt(async () => {
      /** @type {Outline} */
      const outline = await upload("outline", this.#file, this.#readingOptions());
      const { count, columns, distinct, rows, errors } = outline;
      this.#details.open ||= errors.some((message) => withBoxNames(message) !== message);
      if (!count) throw new Error(withBoxNames(errors[0] ?? "It holds no rows."));
      const options = columns.map((name) => [
        name,
        distinct[name] === count ? name : `${name} (repeated or empty in ${counted(count - distinct[name], "row")})`,
      ]);
      offer(this.#ids[0], [...options, ["", "None: make ids from the content"]], likelyId(outline));
      offer(this.#ids[1], [["", "None"], ...columns], "");
      fill(
        this.#sample,
        grid(
          `First rows of ${this.#file.name}`,
          columns,
          rows.map((row) => columns.map((name) => cell(row[name]))),
        ),
      );
      return this.#send(true);
    }, "ready");
  }

  /** @param {boolean} isTrial */
  async #send(isTrial) {
    const ids = this.#ids.map(({ value }) => value).filter(Boolean);
    const flags = { dry_run: isTrial, full: this.#full.checked, id_from_content: !ids.length };
    const receipt = await upload(`datasets/${encodeURIComponent(this.dataset || " ")}/files`, this.#file, [
      ...this.#readingOptions(),
      ...ids.map((name) => ["id", name]),
      ...Object.entries(flags).map(([name, isOn]) => [name, String(isOn)]),
    ]);
    const problems = receipt.problems.map((/** @type {Problem} */ { message }) => message);
    return [
      notice(
        isTrial ? "info" : "good",
        isTrial ? "Loading it would give: " : `Loaded into ${this.dataset}: `,
        h("strong", countsText(receipt)),
      ),
      receipt.load && h("p", link("See its rows, or undo the load", "dataset", { name: this.dataset })),
      messageList("bad", receipt.errors.map(withBoxNames)),
      messageList("warn", [...(ids.length ? [] : [CONTENT_IDS]), ...receipt.warnings.map(withBoxNames), ...problems]),
    ];
  }

  /**
   * Only the latest attempt counts, since a choice can change while one is under way.
   * @param {() => Promise<unknown>} work
   * @param {FileCard["state"]} stateAfter
   */
  async #attempt(work, stateAfter) {
    const turn = ++this.#turn;
    /** @type {(state: FileCard["state"], content: unknown) => void} */
    const show = (state, content) => {
      if (turn !== this.#turn) return;
      this.state = state;
      fill(this.#outcome, content);
      this.#onChange();
    };
    show("reading", loading());
    await work().then(
      (content) => show(stateAfter, content),
      (error) => show("refused", failureNotice(error)),
    );
  }
}
