// Which activities an After cell means. A number means the row that had it on this page when it was typed, whatever
// has been renumbered or deleted since. `row.meant` holds that by reference: "3", or "12:3" for one in project 12.
// Its values are rows of this page, ids of other activities, or null where the number was free.

const OWN_LINK = /(?<=^\s*|[,;|&]\s*|\d\s+|\s(?:and|und|et|y)\s+)\d+(?![^,;]*:)/g; // no lag, nor another project's

const isOwn = (reference) => !reference.includes(":");
const ownReferences = (text) => (text.match(OWN_LINK) ?? []).map((digits) => String(Number(digits)));
const idOf = (target) => (target?.modes ? (target.stored?.id ?? null) : target);

export const byNumber = (rows) => new Map(rows.filter((row) => !row.isBlank).map((row) => [String(row.number), row]));

// By a map of old numbers to new ones.
export const renumbered = (text, numbers) => text.replace(OWN_LINK, (number) => numbers.get(Number(number)) ?? number);

// Called before any number on the page changes.
export function fixMeaning(row, shown) {
  for (const [reference, id] of Object.entries(row.stored?.links ?? {})) {
    if (!isOwn(reference) && !row.meant.has(reference)) row.meant.set(reference, id);
  }
  for (const reference of ownReferences(row.after)) {
    if (shown.has(reference) && !row.meant.has(reference)) row.meant.set(reference, shown.get(reference));
  }
}

// Someone who has been told what became of a number means it anew by typing on.
export function retyped(row) {
  const typed = new Set(ownReferences(row.after));
  if (row.refusal?.cells.after) row.meant.clear();
  for (const reference of row.meant.keys()) if (isOwn(reference) && !typed.has(reference)) row.meant.delete(reference);
}

// For the server. Every number in the text is looked up, since only the server reads a cell in full.
export function meaningOf(row, shown) {
  fixMeaning(row, shown);
  const numbers = (row.after.match(/\d+/g) ?? []).map((digits) => String(Number(digits)));
  const targets = [...numbers.map((number) => [number, shown.get(number) ?? null]), ...row.meant];
  return Object.fromEntries(targets.map(([reference, target]) => [reference, idOf(target)]));
}

// Called after numbers have changed: rewrites the cell so that it means what it did.
export function keepMeaning(row, shown, byId) {
  const [numbers, moved, gone] = [new Map(), [], []];
  for (const [reference, target] of row.meant) {
    const now = isOwn(reference) && (byId.get(idOf(target)) ?? target);
    if (now && shown.get(String(now.number)) === now) {
      numbers.set(Number(reference), now.number);
      moved.push([String(now.number), now]);
    } else if (!now?.modes || now.stored) gone.push([reference, target]);
  }
  row.after = renumbered(row.after, numbers);
  row.meant = new Map([...moved, ...gone]);
  for (const reference of ownReferences(row.after)) {
    if (shown.get(reference)?.stored && !row.meant.has(reference)) row.meant.set(reference, null);
  }
}

// Whether two states of a stored row have the same links, whatever their numbers.
export function haveSameLinks(old, now) {
  const numbers = new Map(Object.entries(now.links).map(([reference, id]) => [id, reference]));
  const own = Object.entries(old.links).filter(([reference]) => isOwn(reference));
  return renumbered(old.after, new Map(own.map(([was, id]) => [Number(was), numbers.get(id) ?? "?"]))) === now.after;
}
