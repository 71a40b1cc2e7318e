// One activity: its cells as typed, and as the server last had them.

import { haveSameLinks, renumbered } from "./links.js";

export const LABELS = {
  name: "Activity",
  days: "Days",
  after: "After",
  needs: "Who is needed",
  spends: "Spends",
  group: "Group",
};
const OWN_CELLS = ["name", "after", "group"];
const MODE_CELLS = ["name", "days", "needs", "spends"];

export const blankMode = () => ({ id: null, name: "", days: "", needs: "", spends: "" });
export const isBlankMode = (mode) => MODE_CELLS.every((cell) => !mode[cell].trim());

const differing = (cells, a, b) => cells.filter((cell) => a[cell] !== b?.[cell]);
const pick = (source, cells) => Object.fromEntries(cells.map((cell) => [cell, source[cell]]));
const modeOf = (cells, id) => cells.modes.find((mode) => mode.id === id);
const take = (mine, cells, old, theirs) =>
  Object.assign(mine, pick(theirs, cells.filter((cell) => mine[cell] === old[cell])));

export class Row {
  name = "";
  after = "";
  group = "";
  modes = [blankMode()];
  stored = null;
  refusal = null; // the server's reasons for not saving it
  conflict = null; // sentences on what someone else did to it
  meant = new Map(); // see links.js
  edits = 0; // counts what was typed or pasted in it
  below = false; // whether a new row belongs with the row above it, or with the next
  expanded = false;
  selected = false;

  constructor(number) {
    this.number = number;
  }

  static of(stored) {
    const row = new Row(stored.number);
    row.reset(stored);
    return row;
  }

  get isBlank() {
    return !this.stored && OWN_CELLS.every((cell) => !this[cell].trim()) && this.modes.every(isBlankMode);
  }

  get isDirty() {
    return this.stored ? Object.keys(this.editedCells()).length > 0 : !this.isBlank;
  }

  get filledModes() {
    const filled = this.modes.filter((mode) => !isBlankMode(mode));
    return filled.length ? filled : this.modes.slice(0, 1);
  }

  reset(stored) {
    this.rebase(stored, this);
    this.refusal = this.conflict = null;
    this.meant.clear();
  }

  // All that is not saved, for `retype` to bring back.
  draft() {
    const { edits, refusal, conflict } = this;
    return { cells: this.editedCells(), meant: new Map(this.meant), ...structuredClone({ edits, refusal, conflict }) };
  }

  // With no draft, it is left as it was saved, or blank.
  retype(draft) {
    const { cells: { modes, ...own } = {}, meant, edits = this.edits, refusal = null, conflict = null } = draft ?? {};
    const saved = this.stored ?? new Row(0);
    Object.assign(this, pick(saved, OWN_CELLS), own, structuredClone({ edits, refusal, conflict }));
    this.meant = new Map(meant);
    this.modes = (modes ?? saved.modes).map((mode) => {
      const old = modeOf(saved, mode.id);
      return { ...blankMode(), ...old, ...mode, id: old?.id ?? null };
    });
  }

  // The saved text of one of its own cells, or of one of a mode's.
  storedText(holder, name) {
    return (holder === this ? this.stored : this.stored && modeOf(this.stored, holder.id))?.[name];
  }

  // Drops what was said of a cell, once that holds its saved text again.
  forgive(path) {
    delete this.refusal?.cells[path];
    if (this.refusal && !Object.keys(this.refusal.cells).length) this.refusal = null;
  }

  editedCells() {
    const edited = pick(this, differing(OWN_CELLS, this, this.stored));
    const old = this.stored ?? { modes: [] };
    const editsOf = (mode) => pick(mode, differing(MODE_CELLS, mode, modeOf(old, mode.id)));
    const modes = this.filledModes.map((mode) => ({ id: mode.id, ...editsOf(mode) }));
    const same = modes.length === old.modes.length && modes.every((mode) => Object.keys(mode).length === 1);
    return same ? edited : { ...edited, modes };
  }

  // What to send, and a function to call with the stored row once that has been saved.
  submission() {
    const typed = { number: this.number, id: this.stored?.id, version: this.stored?.version, ...this.editedCells() };
    const sentModes = this.filledModes;
    const sent = { ...pick(this, OWN_CELLS), modes: sentModes.map((mode) => ({ ...mode })) };
    const saved = (stored) => {
      sentModes.forEach((mode, place) => (mode.id = sent.modes[place].id = mode.id ?? stored.modes[place]?.id ?? null));
      this.refusal = null;
      this.rebase(stored, sent);
    };
    return { typed, saved };
  }

  // Takes the stored text for each cell that has not been edited since `before`. Mode objects stay the same ones.
  rebase(stored, before) {
    const added = structuredClone(stored.modes.filter(({ id }) => !modeOf(before, id) && !modeOf(this, id)));
    const kept = this.modes.filter((mode) => {
      const [old, theirs] = [modeOf(before, mode.id), modeOf(stored, mode.id)];
      if (theirs) return take(mode, MODE_CELLS, old ?? mode, theirs);
      if (mode.id === null) return before !== this;
      mode.id = null;
      return differing(MODE_CELLS, mode, old).length > 0;
    });
    take(this, OWN_CELLS, before, stored);
    const place = ({ id }) => stored.modes.findIndex((mode) => mode.id === id);
    const known = [...kept.filter(({ id }) => id), ...added].sort((a, b) => place(a) - place(b));
    this.modes = [...known, ...kept.filter(({ id }) => !id)];
    this.stored = stored;
  }

  // Called with the stored row when it may have been edited by someone else.
  refresh(stored) {
    const news = this.isDirty ? differences(this.stored, stored) : [];
    if (news.length) this.conflict = [...(this.conflict ?? []), ...news];
    this.rebase(stored, this.stored);
    this.number = stored.number;
  }

  orphan() {
    this.stored = null;
    for (const mode of this.modes) mode.id = null;
    this.conflict = [];
  }

  copy(number) {
    const modes = this.filledModes.map((mode) => ({ ...mode, id: null }));
    return Object.assign(new Row(number), pick(this, OWN_CELLS), { modes, meant: new Map(this.meant), below: true });
  }

  // Rewrites links within the project, by a map of old numbers to new ones.
  relink(numbers) {
    this.after = renumbered(this.after, numbers);
  }
}

function differences(old, stored) {
  const now = (label, text) => `${label} is now ${text ? `“${text}”` : "empty"}.`;
  const cells = [...differing(["name", "group"], stored, old), ...(haveSameLinks(old, stored) ? [] : ["after"])];
  const news = cells.map((cell) => now(LABELS[cell], stored[cell]));
  for (const mode of stored.modes) {
    const before = modeOf(old, mode.id);
    const which = stored.modes.length > 1 ? ` (${mode.name})` : "";
    const label = (cell) => (cell === "name" ? "A mode’s name" : LABELS[cell] + which);
    if (before) news.push(...differing(MODE_CELLS, mode, before).map((cell) => now(label(cell), mode[cell])));
    else news.push(`The mode “${mode.name}” was added.`);
  }
  const removed = old.modes.filter(({ id }) => !modeOf(stored, id));
  return [...news, ...removed.map(({ name }) => `The mode “${name}” was removed.`)];
}
