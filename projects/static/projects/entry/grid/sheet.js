// The rows of the grid, kept in step with the server. One request is under way at a time.

import { History, opposite } from "./history.js";
import { byNumber, fixMeaning, keepMeaning, meaningOf } from "./links.js";
import { moveOf, movesFor } from "./placing.js";
import { Row } from "./row.js";
import { post } from "./server.js";

export class Sheet extends EventTarget {
  typing = null; // a row that is not to be sent until the user has finished it
  failure = "";
  notes = [];
  pending = 0;
  history = new History();
  #moves = []; // not yet sent
  #queue = Promise.resolve();

  constructor(urls, { rows, names }) {
    super();
    this.urls = urls;
    this.names = names;
    this.rows = rows.map(Row.of);
    this.changed();
  }

  get unsaved() {
    return this.rows.filter((row) => row.isDirty);
  }

  get isSaved() {
    return !this.pending && !this.#moves.length && !this.unsaved.length;
  }

  // Numbers are given out here, so that a row can be linked to before it has been saved.
  get nextNumber() {
    const numbered = this.rows.at(-1)?.isBlank ? this.rows.slice(0, -1) : this.rows;
    return numbered.reduce((highest, row) => Math.max(highest, row.number), 0) + 1;
  }

  changed() {
    // A refusal may arrive after the saved text has been typed or pasted back.
    for (const row of this.rows) if (row.refusal && !row.isDirty) row.refusal = null;
    if (!this.rows.at(-1)?.isBlank) this.rows.push(new Row(0));
    this.rows.at(-1).number = this.nextNumber;
    this.dispatchEvent(new Event("change"));
  }

  insert(rows, before) {
    const place = this.rows.indexOf(before);
    this.rows = [...this.rows.slice(0, place), ...rows, ...this.rows.slice(place)];
    this.changed();
  }

  move(row, before) {
    row.below = this.rows.indexOf(before) > this.rows.indexOf(row);
    this.rows = this.rows.filter((other) => other !== row);
    this.insert([row], before);
    this.#moves.push(moveOf(this.rows, row, row.below));
    return this.save();
  }

  discard(rows) {
    const gone = new Set(rows);
    this.rows = this.rows.filter((row) => !gone.has(row));
    this.changed();
  }

  async remove(rows) {
    await this.#queue; // a row that is being saved has no id yet
    this.discard(rows.filter((row) => !row.stored));
    await this.save(rows.filter((row) => row.stored));
  }

  save(deleting = []) {
    // A second pass sends what was held up only by an old version or a number that had been taken.
    return this.#inTurn(async () => (await this.#send(deleting)) && this.#send([]));
  }

  // Undoes or redoes the last step. Resolves to a row that this changed, if there is one.
  async step(way) {
    let changed;
    this.typing = null;
    this.save();
    await this.#inTurn(async () => {
      const steps = this.history[way];
      if (steps.at(-1)?.entries) changed = this.#retype(way);
      else if (steps.length) changed = await this.#take(way);
    });
    return changed;
  }

  #retype(way) {
    const rows = this.history.retype(way);
    const shown = new Set(this.rows);
    this.discard(rows.filter((row) => row.isBlank));
    this.insert(rows.filter((row) => !shown.has(row) && !row.stored && !row.isBlank), this.rows.at(-1));
    return rows.find((row) => this.rows.includes(row));
  }

  async #take(way) {
    const answer = await post(this.urls.undo, this.history[way].at(-1));
    this.history[way].pop();
    if (answer.undo) this.history[opposite(way)].push(answer.undo);
    this.notes = answer.failure ? [`That cannot be ${way}ne. ${answer.failure}`] : answer.notes;
    this.#follow(answer.rows, new Set());
    return this.rows.find((row) => row.stored && row.stored.id === answer.undo?.changes[0]?.id);
  }

  #inTurn(request) {
    this.pending += 1;
    this.#queue = this.#queue.then(async () => {
      try {
        await request();
        this.failure = "";
      } catch (error) {
        this.failure = error.message;
      }
      this.history.noteUnsaved(this.unsaved, this.typing);
      this.pending -= 1;
      this.changed();
    });
    this.changed();
    return this.#queue;
  }

  async #send(deleting) {
    const ready = (row) => row !== this.typing && !row.conflict && !row.refusal?.cells.row;
    const rows = deleting.length ? [] : this.unsaved.filter(ready);
    if (!rows.length && !deleting.length && !this.#moves.length) return false;
    const submissions = rows.map((row) => row.submission());
    const shown = byNumber(this.rows);
    const moves = deleting.length ? [] : this.#moves.splice(0);
    const answer = await post(this.urls.save, {
      rows: submissions.map(({ typed }, at) => (typed.after ? { ...typed, links: meaningOf(rows[at], shown) } : typed)),
      moves: movesFor(this.rows, moves, new Set(rows)),
      delete: Object.fromEntries(deleting.filter((row) => row.stored).map(({ stored }) => [stored.id, stored.version])),
    }).catch((error) => {
      this.#moves.unshift(...moves);
      for (const row of rows) row.inDoubt = true;
      throw error;
    });
    const byId = new Map(answer.rows.map((stored) => [stored.id, stored]));
    let again = deleting.length > 0;
    rows.forEach((row, place) => {
      const refusal = answer.refusals[place];
      // When an answer was lost on the way, the row that has taken this one's number is this one.
      const isThisRow = ({ number, name }) => number === row.number && name === row.name.trim();
      const stored = row.inDoubt && refusal?.cells.number ? answer.rows.find(isThisRow) : byId.get(answer.saved[place]);
      row.inDoubt = false;
      if (stored) submissions[place].saved(stored);
      else if (!refusal || refusal.cells.version || refusal.cells.number) again = true;
      else row.refusal = refusal;
    });
    this.names = answer.names;
    if (answer.undo) this.history.add(answer.undo);
    this.notes.push(...answer.notes, ...(answer.failure ? [answer.failure] : []));
    this.#follow(answer.rows, new Set(deleting));
    return again;
  }

  // Takes the server's rows and numbers. Links that are not saved yet keep their meaning.
  #follow(storedRows, deleted) {
    const before = byNumber(this.rows);
    const typed = new Set(this.rows.filter((row) => row.after !== row.stored?.after));
    for (const row of this.rows) if (!typed.has(row)) row.meant.clear();
    for (const row of this.unsaved) fixMeaning(row, before);
    this.#arrange(storedRows, deleted);
    this.#renumber(new Set(storedRows.map(({ number }) => number)));
    const [shown, byId] = [byNumber(this.rows), new Map(this.rows.map((row) => [row.stored?.id, row]))];
    for (const row of this.rows) {
      if (typed.has(row) || !row.stored) keepMeaning(row, shown, byId);
      else row.meant.clear();
    }
  }

  // A row that is not saved stays below the one that it was below.
  #arrange(storedRows, deleted) {
    const stored = new Map(storedRows.map((each) => [each.id, each]));
    const blank = this.rows.at(-1).isBlank ? this.rows.pop() : new Row(0);
    const runs = new Map([[null, []]]);
    let run = runs.get(null);
    for (const row of this.rows) {
      const now = stored.get(row.stored?.id);
      if (now) {
        row.refresh(now);
        runs.set(now.id, (run = []));
      } else if (row.stored) {
        if (deleted.has(row) || !row.isDirty) continue;
        row.orphan();
      }
      run.push(row);
    }
    const order = this.#moves.length ? new Set([...runs.keys(), ...stored.keys()]) : [null, ...stored.keys()];
    this.rows = [...[...order].flatMap((id) => runs.get(id) ?? Row.of(stored.get(id))), blank];
  }

  #renumber(taken) {
    const numbers = new Map();
    for (const row of this.rows.slice(0, -1).filter((each) => !each.stored && taken.has(each.number))) {
      numbers.set(row.number, this.nextNumber);
      row.number = numbers.get(row.number);
    }
    if (!numbers.size) return;
    const changes = [...numbers].slice(0, 5).map(([old, now]) => `${old} is now ${now}`);
    if (numbers.size > changes.length) changes.push("and so on");
    this.notes.push(`Someone else added rows at the same time, so your ${changes.join(", ")}.`);
  }
}
