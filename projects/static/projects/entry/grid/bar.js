// The bar under the grid: whether all is saved, what is selected, and a hint for the current cell.

const HINTS = {
  name: "Enter saves the row and goes to the next.",
  days: "Working days, such as 3, 1.5, 2 wk or 2 h. 0 is a milestone.",
  after: "Numbers such as 3, 5SS+2. Type a name to find it, in any project.",
  needs: "Pools and how many of each, such as Fitters x2, Crane. Or a person’s name.",
  spends: "Budgets and amounts, such as Cash: 1200.",
  group: "A heading for related activities. Optional.",
};

const part = (name) => document.getElementById(`grid-${name}`);
export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

// Screen readers read a status out whenever it is set, even to the same words.
function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function drawBar(sheet) {
  const { unsaved, failure, pending, notes } = sheet;
  const stuck = unsaved.filter((row) => row.refusal || row.conflict).length;
  const selected = sheet.rows.filter((row) => row.selected).length;
  let status = `${counted(sheet.rows.filter((row) => row.stored).length, "activity", "activities")} · All saved`;
  if (pending) status = "Saving…";
  else if (failure) status = `Not saved. ${failure}`;
  else if (stuck) status = `${counted(stuck, "row")} not saved`;
  else if (unsaved.length) status = "Editing";
  say(part("status"), status);
  part("status").className = !pending && (failure || stuck) ? "bad" : "muted";
  part("retry").hidden = !failure;
  part("find").hidden = !stuck;
  part("history").hidden = !sheet.history.undo.length && !sheet.history.redo.length;
  for (const way of ["undo", "redo"]) part(way).ariaDisabled = !sheet.history[way].length;
  part("selection").hidden = !selected;
  part("selection").firstElementChild.textContent = `${selected} selected`;
  part("notes").hidden = !notes.length;
  say(part("notes").firstElementChild, [...new Set(notes)].slice(-4).join(" "));
}

export function drawHint(row, cell) {
  const follows = cell === "after" && row.after === row.stored?.after && row.stored.follows;
  part("hint").textContent = follows ? `After ${follows}` : (HINTS[cell] ?? "");
}
