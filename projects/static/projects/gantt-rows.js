// Which rows the chart has, and how each is drawn.

import { box, dayText } from "./gantt-axis.js";

export const ROW = 26;
const NAMES_SHOWN = 3;
const NOTE_WIDTH = 120;
const FLAG_WIDTH = 6;

// A row is a project ({project}) or one of its activities ({project, place}).
export function chooseRows(plan, filter, collapsed) {
  const chosen = plan.projects.filter((project) => !filter.project || project.key === filter.project);
  const chains = new Set(chosen.flatMap((project) => project.chain));
  const places = plan.projects.map(() => []);
  plan.activities.forEach((activity, place) => {
    const units = activity.units.map((unit) => plan.units[unit]);
    // A chain may run through another project's work, by a link between the two.
    if (filter.chains ? !chains.has(place) : filter.project && plan.projects[activity.project] !== chosen[0]) return;
    if (filter.pool && !activity.pools.some((pool) => plan.pools[pool].key === filter.pool)) return;
    if (filter.unit && !units.some((unit) => unit.key === filter.unit)) return;
    places[activity.project].push(place);
  });
  const shown = plan.projects.map((project, n) => [project, places[n]]).filter(([, own]) => own.length);
  // A bar that is moved by hand keeps its row.
  const days = plan.activities.map((activity) => activity.was ?? activity);
  const rows = shown.flatMap(([project, own], n) => {
    const open = !collapsed.has(project.key);
    own.sort((a, b) => days[a].first - days[b].first || days[a].last - days[b].last);
    const children = open ? own.map((place, m) => ({ project, place, position: m + 1, of: own.length })) : [];
    return [{ project, open, position: n + 1, of: shown.length }, ...children];
  });
  return { rows, count: places.flat().length };
}

export function drawRow(view, n) {
  const row = view.rows[n];
  const isProject = row.place === undefined;
  const element = box(`gantt-row ${row.project.colour}`, { top: (n - view.offset) * ROW });
  const label = box("gantt-label");
  const track = box("gantt-track");
  const words = (isProject ? drawProject : drawActivity)(view, row, label, track).filter(Boolean).join(", ");
  element.append(label, track);
  element.classList.toggle("project", isProject);
  element.title = words;
  element.dataset.row = n;
  const aria = { label: words, level: isProject ? 1 : 2, posinset: row.position, setsize: row.of };
  if (isProject) aria.expanded = row.open;
  for (const [name, value] of Object.entries({ ...aria, selected: row === view.active })) {
    element.setAttribute(`aria-${name}`, value);
  }
  element.setAttribute("role", "treeitem");
  return element;
}

function span({ scale }, first, last) {
  return { left: first * scale, width: Math.max((last - first + 1) * scale, 2) };
}

function spanText(plan, { first, last }) {
  return first === last ? dayText(plan, first) : `${dayText(plan, first)} to ${dayText(plan, last)}`;
}

function lateText({ late }) {
  return late ? `${late} ${late === 1 ? "day" : "days"} late` : "";
}

// Flags a project's or an activity's due date, and gives it in words.
function drawDue({ plan, scale }, { due = null, late }, track) {
  if (due === null) return "";
  if (due >= 0 && due < plan.length) track.append(box(`gantt-due${late ? " missed" : ""}`, { left: (due + 1) * scale }));
  return `due ${dayText(plan, due)}`;
}

// A thin line under the bar, where the baseline in use has it.
function drawBaseline(view, baseline, track) {
  if (!baseline) return "";
  const [first, last] = baseline;
  track.append(box("gantt-baseline", span(view, first, last)));
  return `baseline ${spanText(view.plan, { first, last })}`;
}

function drawProject(view, { project }, label, track) {
  const { plan, scale } = view;
  const late = lateText(project);
  const baseline = drawBaseline(view, project.baseline, track);
  label.append(box("gantt-caret"), box("gantt-name", {}, project.name));
  track.append(box("gantt-summary", span(view, project.first, project.last)));
  if (project.late) {
    track.append(box("gantt-summary overdue", span(view, Math.max(project.due + 1, project.first), project.last)));
  }
  if (late) track.append(box("gantt-note late", { left: (project.last + 1) * scale }, late));
  return [project.name, spanText(plan, project), drawDue(view, project, track), late, baseline];
}

function drawActivity(view, { place }, label, track) {
  const { plan, scale } = view;
  const activity = plan.activities[place];
  const { first, last, pauses, handovers, closed = [], overtime = [], shares = {}, before = 0, after = 0 } = activity;
  const chained = view.chain.has(place);
  label.append(box("gantt-number", {}, activity.number), box("gantt-name", {}, activity.name));
  if (activity.pinned) label.append(box(`gantt-pin${activity.broken ? " broken" : ""}`));

  const mark = activity.milestone
    ? box("gantt-milestone", { left: (first + 0.5) * scale })
    : box("gantt-bar", span(view, first + before, last - after));
  mark.classList.add(activity.state);
  mark.classList.toggle("chain", chained);
  mark.classList.toggle("share", Object.keys(shares).length > 0);
  mark.classList.toggle("bracket", Boolean(activity.spans));
  const within = (day) => span(view, Math.max(day - first - before, 0), Math.min(day, last - after) - first - before);
  for (const day of pauses) mark.append(box("gantt-pause", within(day)));
  for (const day of closed) mark.append(box("gantt-closed", within(day)));
  for (const day of overtime) mark.append(box("gantt-overtime", within(day)));
  for (const day of handovers) mark.append(box("gantt-handover", { left: within(day).left }));
  track.append(mark);
  const moved = drawMove(view, activity, mark, track);

  const more = activity.units.length - NAMES_SHOWN;
  const withShare = ({ name }) => (Object.hasOwn(shares, name) ? `${name} ${shares[name]}%` : name);
  const names = activity.units.slice(0, NAMES_SHOWN).map((unit) => withShare(plan.units[unit]));
  const people = names.join(", ") + (more > 0 ? ` +${more}` : "");
  const note = [activity.length, people, lateText(activity)].filter(Boolean).join(" · ");
  // The note goes after a due date's flag that it would otherwise cover.
  const flagged = activity.due >= last && (activity.due - last) * scale < NOTE_WIDTH && activity.due < plan.length;
  const left = flagged ? (activity.due + 1) * scale + FLAG_WIDTH : (last + 1 - after) * scale;
  if (note) track.append(box(`gantt-note${activity.late ? " late" : ""}`, { left }, note));
  return [
    activity.name,
    activity.milestone && "milestone",
    spanText(plan, activity),
    activity.length,
    people,
    drawBaseline(view, activity.baseline, track),
    drawDue(view, activity, track),
    lateText(activity),
    activity.spans && "spans other work",
    overtime.length && "has overtime",
    closed.length && "works while the organisation is closed",
    activity.state !== "waiting" && activity.state,
    activity.broken ? "broken pin" : activity.pinned && "pinned",
    pauses.length && "pauses",
    handovers.length && "changes hands",
    chained && "sets a finish",
    moved,
  ];
}

// Where a move by hand has taken a bar from, and the ghost of one that is held. Gives the change in words.
function drawMove(view, { id, first, last, was, isOwn }, mark, track) {
  if (isOwn || was) mark.classList.add(isOwn ? "moved-own" : "moved");
  if (was && (was.first !== first || was.last !== last)) track.append(box("gantt-was", span(view, was.first, was.last)));
  if (view.ghost?.id === id) {
    const ghost = box("move-ghost", span(view, view.ghost.first, view.ghost.first + last - first));
    ghost.classList.toggle("doubtful", view.ghost.isDoubtful);
    ghost.classList.toggle("sent", Boolean(view.ghost.isSent));
    mark.classList.add("lifted");
    track.append(ghost);
  }
  return isOwn ? "moved by you" : was?.text;
}
