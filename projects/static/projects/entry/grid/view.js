// Draws the sheet. Inputs are reused, so that an answer from the server never disturbs typing.

import { drawProblems } from "./problems.js";
import { blankMode, isBlankMode, LABELS } from "./row.js";

const ROWS_AT_ONCE = 150; // a long project is drawn in steps, so that its top can be used at once
const EXAMPLES = { name: "Type an activity, or paste rows", days: "3", after: "1, 2SS+1" };

const template = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
const dayFormat = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
const dayText = (day) => dayFormat.format(new Date(day));

export class View {
  #elements = new Map();
  #rows = new WeakMap();
  #drawn = new WeakMap();
  #limit = ROWS_AT_ONCE;
  #timer = 0;

  constructor(root, sheet) {
    this.root = root;
    this.sheet = sheet;
    this.table = root.querySelector(".grid-table");
  }

  rowOf(node) {
    return this.#rows.get(node?.closest?.(".grid-activity"));
  }

  // The row or mode that holds an input's text, and the place of that mode.
  cellOf(input) {
    const row = this.rowOf(input);
    const line = input.closest(".grid-mode");
    const mode = row.modes[line ? Number(line.dataset.place) : 0];
    const name = input.dataset.cell;
    return { row, name, holder: line || !(name in row) ? mode : row };
  }

  elementOf(row) {
    if (!this.#elements.has(row)) {
      this.#limit = Infinity;
      this.draw();
    }
    return this.#elements.get(row);
  }

  focus(row, selector = "[data-cell=name]") {
    const target = this.elementOf(row).querySelector(selector);
    target.focus();
    target.select?.();
  }

  draw(from = 0) {
    const { rows, names } = this.sheet;
    const current = new Set(rows);
    for (const [row, element] of this.#elements) {
      if (!current.has(row) && this.#elements.delete(row)) element.remove();
    }
    this.root.classList.toggle("long", rows.length > ROWS_AT_ONCE);
    this.root.classList.toggle("has-plan", rows.some((row) => row.stored?.planned.length));
    const spends = rows.some((row) => row.modes.some((mode) => mode.spends));
    this.root.classList.toggle("has-budgets", spends || names.budgets.length > 0);
    this.root.classList.toggle("long-lengths", rows.some((row) => row.modes.some((mode) => mode.days.length > 5)));
    this.root.classList.toggle("has-crew-links", rows.some((row) => /same|different|max/.test(row.after)));
    let previous = this.#elements.get(rows[from - 1]) ?? this.table.firstElementChild;
    for (const row of rows.slice(from, this.#limit)) {
      const element = this.#elements.get(row) ?? this.#create(row);
      // Moving an element takes the focus from it, so the others move round the one that has it.
      if (!element.contains(document.activeElement) && previous.nextElementSibling !== element) previous.after(element);
      this.drawRow(row);
      previous = element;
    }
    clearTimeout(this.#timer);
    if (this.#limit >= rows.length) this.#limit = Infinity;
    else this.#timer = setTimeout(() => this.#drawMore(), 10);
  }

  #drawMore() {
    const from = this.#limit;
    this.#limit += 2 * ROWS_AT_ONCE;
    this.draw(from);
  }

  drawRow(row) {
    if (row.expanded && !(row.modes.length > 1 && isBlankMode(row.modes.at(-1)))) row.modes.push(blankMode());
    const element = this.#elements.get(row);
    const { rows } = this.sheet;
    const state = JSON.stringify([row, row === rows.at(-1), rows.length === 1]);
    if (this.#drawn.get(row) === state) return;
    this.#drawn.set(row, state);
    element.classList.toggle("blank", row.isBlank);
    element.classList.toggle("selected", row.selected);
    element.classList.toggle("unsaved", row.isDirty);
    this.#drawLine(row, element.firstElementChild);
    this.#drawModes(row, element);
    for (const input of element.querySelectorAll("input")) this.#drawInput(input);
    drawProblems(row, element, this.root.dataset.newPool);
  }

  #create(row) {
    const element = template("grid-activity");
    this.#elements.set(row, element);
    this.#rows.set(element, row);
    this.#drawn.delete(row);
    return element;
  }

  #drawLine(row, line) {
    const [select, modes, menu] = line.querySelectorAll("button");
    const count = row.filledModes.length;
    select.textContent = row.number;
    select.setAttribute("aria-label", `Select row ${row.number}`);
    select.setAttribute("aria-pressed", row.selected);
    modes.textContent = count > 1 ? `${count} modes` : "Modes";
    modes.classList.toggle("several", count > 1 || row.expanded);
    modes.setAttribute("aria-label", `${modes.textContent} of row ${row.number}`);
    modes.setAttribute("aria-expanded", row.expanded);
    menu.setAttribute("aria-label", `Actions for row ${row.number}`);
    const planned = line.querySelector(".grid-planned");
    planned.textContent = [...new Set(row.stored?.planned)].map(dayText).join(" – ");
    planned.title = row.stored?.planned.join(" to ") ?? "";
    line.querySelector(".grid-marks").replaceChildren(...(row.stored ? marks(row.stored) : []));
  }

  #drawModes(row, element) {
    const lines = [...element.querySelectorAll(".grid-mode")];
    const modes = row.expanded ? row.modes : [];
    for (const line of lines.splice(modes.length)) line.remove();
    modes.forEach((mode, place) => {
      if (!lines[place]) (lines[place - 1] ?? element.firstElementChild).after((lines[place] = template("grid-mode")));
      lines[place].dataset.place = place;
      lines[place].classList.toggle("blank", isBlankMode(mode) || row.filledModes.length === 1);
      lines[place].querySelector("button").setAttribute("aria-label", `Remove mode ${place + 1} of row ${row.number}`);
    });
  }

  #drawInput(input) {
    const { row, name, holder } = this.cellOf(input);
    const { rows, names } = this.sheet;
    const inMode = holder !== row && input.closest(".grid-mode");
    const place = row.modes.indexOf(holder);
    input.disabled = row.expanded && holder !== row && !inMode;
    const text = input.disabled ? "" : holder[name];
    if (input.value !== text) {
      const wasSelected = input.selectionEnd - input.selectionStart === input.value.length;
      input.value = text;
      if (wasSelected && input === document.activeElement) input.select();
    }
    const label = inMode && name === "name" ? "Name" : LABELS[name];
    input.setAttribute("aria-label", `${label}, ${inMode ? `mode ${place + 1} of ` : ""}row ${row.number}`);
    const path = holder === row ? name : `modes.${row.filledModes.indexOf(holder)}.${name}`;
    input.dataset.path = input.disabled ? "" : path;
    input.title = name === "after" ? (row.stored?.follows ?? "") : text.length > (name === "days" ? 10 : 14) ? text : "";
    const examples = { ...EXAMPLES, needs: `${names.pools[0] ?? "Fitters"} x2` };
    if (inMode) input.placeholder = name === "name" ? (place ? "Add another way to do it" : "normal") : "";
    else if (row === rows.at(-1) && (name === "name" || rows.length === 1)) input.placeholder = examples[name] ?? "";
    else input.placeholder = "";
  }
}

function marks({ pinned, not_before: notBefore, due, state, modes }) {
  const milestone = state !== "done" && modes.every((mode) => /^0( |$)/.test(mode.days));
  const shown = { pinned, notBefore, due, milestone, [state]: true };
  const labels = {
    pinned: "Pinned",
    notBefore: notBefore && `Not before ${dayText(notBefore)}`,
    due: due && `Due ${dayText(due)}`,
  };
  return [...document.getElementById("grid-marks").content.children]
    .filter((mark) => shown[mark.dataset.mark])
    .map((mark) => {
      const label = labels[mark.dataset.mark];
      return Object.assign(mark.cloneNode(true), label && { title: label, ariaLabel: label });
    });
}
