// What can be undone and redone, the latest last. A step is one that the server gave, or else `{ entries }`: typing
// that could not be saved, which only this page knows.

const MOST_STEPS = 200;

export const opposite = (way) => (way === "undo" ? "redo" : "undo");

export class History {
  undo = [];
  redo = [];
  #held = new Map(); // by row that could not be saved: its draft when that was last found

  add(step) {
    this.undo = [...this.undo.slice(1 - MOST_STEPS), step];
    this.redo = [];
  }

  // Makes a step of what has been typed since in rows that are held up, and drops those of rows that no longer are.
  noteUnsaved(rows, typing) {
    const unsaved = new Set(rows);
    for (const row of this.#held.keys()) if (!unsaved.has(row)) this.#held.delete(row);
    for (const step of this.undo) step.entries &&= step.entries.filter(({ row }) => unsaved.has(row));
    this.undo = this.undo.filter(({ entries }) => entries?.length !== 0);
    const stuck = rows.filter((row) => row !== typing && (row.refusal || row.conflict));
    const entries = stuck
      .filter((row) => row.edits !== this.#held.get(row)?.edits)
      .map((row) => ({ row, draft: this.#held.get(row) ?? null }));
    for (const row of stuck) this.#held.set(row, row.draft());
    if (entries.length) this.add({ entries });
  }

  // Takes a step of typing. Gives its rows.
  retype(way) {
    const { entries } = this[way].pop();
    this[opposite(way)].push({ entries: entries.map(({ row }) => ({ row, draft: row.isDirty ? row.draft() : null })) });
    for (const { row, draft } of entries) {
      row.retype(draft);
      if (draft) this.#held.set(row, draft);
      else this.#held.delete(row);
    }
    return entries.map(({ row }) => row);
  }
}
