// The activity grid: connects its parts, and decides when to save.

import { ask } from "../../app.js";
import { suggestIn } from "../suggestions.js";
import { drawBar, drawHint } from "./bar.js";
import { commandsFor } from "./commands.js";
import { listenToDragging } from "./dragging.js";
import { listenToKeys } from "./keys.js";
import { retyped } from "./links.js";
import { listenToPasting } from "./pasting.js";
import { Sheet } from "./sheet.js";
import { View } from "./view.js";

const root = document.getElementById("grid");
const sheet = new Sheet(root.dataset, JSON.parse(document.getElementById("grid-contents").textContent));
const view = new View(root, sheet);
let leaving = false;

function draw() {
  view.draw();
  drawBar(sheet);
}

function asShown(predecessor) {
  const number = sheet.rows.find((row) => row.stored?.id === predecessor.id)?.number.toString();
  return number ? { ...predecessor, text: number, reference: number } : predecessor;
}

sheet.addEventListener("change", draw);
suggestIn(root, () => sheet.names, asShown);
listenToKeys(sheet, view, commandsFor(sheet, view));
listenToPasting(sheet, view);
listenToDragging(sheet, view);

view.table.addEventListener("input", ({ target }) => {
  const { row, name, holder } = view.cellOf(target);
  const { isDirty, refusal } = row;
  holder[name] = target.value;
  row.edits += 1;
  if (name === "after") retyped(row);
  sheet.typing = row;
  if (!row.isDirty) row.refusal = row.conflict = null;
  else if (row.refusal?.cells.row) row.refusal = null;
  else if (target.value === row.storedText(holder, name)) row.forgive(target.dataset.path);
  if (row === sheet.rows.at(-1)) return sheet.changed();
  view.drawRow(row);
  if (row.isDirty !== isDirty || row.refusal !== refusal) drawBar(sheet);
});

view.table.addEventListener("link", ({ target, detail }) => view.rowOf(target).meant.set(detail.reference, detail.id));

view.table.addEventListener("focusin", ({ target }) => drawHint(view.rowOf(target), target.dataset.cell));

// A stored row is saved cell by cell. A new row, or one with a new mode, waits until it is left.
view.table.addEventListener("focusout", ({ target, relatedTarget }) => {
  const row = view.rowOf(target);
  if (!row || target === document.activeElement) return; // the latter when the whole window loses the focus
  const staying = view.rowOf(relatedTarget) === row;
  if (staying && !(row.stored && row.filledModes.every((mode) => mode.days))) return;
  if (sheet.typing === row) sheet.typing = null;
  if (row.isDirty) queueMicrotask(() => sheet.save());
  else if (!staying && row.isBlank && row !== sheet.rows.at(-1)) setTimeout(() => row.isBlank && sheet.discard([row]));
});

// Back from another tab, where the missing pool may have been added.
addEventListener("focus", () => sheet.unsaved.some((row) => row.refusal) && sheet.save());

// A link is followed once the last row has been saved.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]:not([target], [href^='#'])");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || sheet.isSaved) return;
  event.preventDefault();
  sheet.typing = null;
  await sheet.save();
  leaving = sheet.isSaved || (await ask("Some rows are not saved. Leave without them?", "Leave"));
  if (leaving) location.assign(link.href);
});

addEventListener("beforeunload", (event) => {
  if (!leaving && !sheet.isSaved) event.preventDefault();
});

draw();
const wanted = sheet.rows.length === 1 ? sheet.rows[0] : sheet.rows.find((row) => `#${row.number}` === location.hash);
if (wanted) view.focus(wanted);
