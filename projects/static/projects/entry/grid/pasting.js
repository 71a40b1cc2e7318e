// Whole activities that are pasted become new rows. Cells without names fill the rows from the current one down.

import { ask } from "../../app.js";
import { counted } from "./bar.js";
import { blankMode, Row } from "./row.js";
import { post } from "./server.js";

function add(sheet, pasted, at) {
  const taken = new Set(sheet.rows.filter((row) => !row.isBlank).map((row) => row.number));
  const keepsNumbers = pasted.every(({ number }) => number !== null && !taken.has(number));
  const first = sheet.nextNumber;
  const rows = pasted.map(({ number, cells, modes }, place) => {
    const row = new Row(keepsNumbers ? number : first + place);
    return Object.assign(row, cells, { modes: modes.map((mode) => ({ ...blankMode(), ...mode })) });
  });
  if (!keepsNumbers && pasted[0].number !== null) {
    const numbers = new Map(pasted.map(({ number }, place) => [number, first + place]));
    for (const row of rows) row.relink(numbers);
    sheet.notes.push(`The pasted rows are numbered from ${first}, and their links follow.`);
  }
  for (const row of rows) row.below = !at.isBlank;
  sheet.insert(rows, at.isBlank ? at : sheet.rows[sheet.rows.indexOf(at) + 1]);
}

// The rows and modes from a cell down. In an open list of modes, those are the activity's other modes.
function linesFrom(sheet, { row, holder }) {
  if (row.expanded && holder !== row) return row.modes.slice(row.modes.indexOf(holder)).map((mode) => ({ row, mode }));
  const rows = sheet.rows.slice(sheet.rows.indexOf(row)).filter((each) => !each.isBlank);
  return rows.map((each) => ({ row: each, mode: each.modes[0] }));
}

async function fill(sheet, pasted, cell) {
  const lines = linesFrom(sheet, cell);
  const into = (target, texts) => Object.entries(texts).map(([name, text]) => [target, name, text]);
  const writes = lines
    .slice(0, pasted.length)
    .flatMap(({ row, mode }, place) => [...into(row, pasted[place].cells), ...into(mode, pasted[place].modes[0])]);
  const replaced = writes.filter(([target, name, text]) => target[name] && target[name] !== text).length;
  if (replaced > 1 && !(await ask(`Replace what is in ${counted(replaced, "cell")}?`, "Replace"))) return;
  for (const [target, name, text] of writes) target[name] = text;
  for (const { row } of lines.slice(0, pasted.length)) row.edits += 1;
  for (const [row, name] of writes) if (name === "after") row.meant.clear();
  const over = pasted.length - lines.length;
  if (over > 0) sheet.notes.push(`${counted(over, "pasted row")} had no activity to go in. Paste names too to add some.`);
}

export function listenToPasting(sheet, view) {
  view.table.addEventListener("paste", async (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!event.target.matches("input") || !/[\t\r\n]/.test(text.replace(/[\r\n]+$/, ""))) return;
    event.preventDefault();
    const cell = view.cellOf(event.target);
    const line = event.target.closest(".grid-line");
    const inputs = [...line.querySelectorAll("input")].filter((input) => input.checkVisibility());
    const columns = inputs.slice(inputs.indexOf(event.target)).map(view.cellOf, view);
    try {
      const names = columns.map(({ row, name, holder }) => (name === "name" && holder !== row ? "mode" : name));
      const { rows, notes } = await post(view.root.dataset.paste, { text, columns: names });
      sheet.notes = notes;
      if (rows.some(({ cells }) => "name" in cells)) add(sheet, rows, cell.row);
      else await fill(sheet, rows, cell);
      sheet.typing = null;
    } catch (error) {
      sheet.notes = [error.message];
    }
    sheet.save();
  });
}
