// The portfolio Gantt chart. Only the rows and days in view are in the document, so a plan's size costs little.

import { DAY, showsToday } from "./gantt-axis.js";
import { ROW, chooseRows, drawRow } from "./gantt-rows.js";
import { drawPages, drawSheet } from "./gantt-sheet.js";
import { openPanel } from "./plan-panel.js";
import { canSteer, floor } from "./steering/dock.js";
import { steerGantt } from "./steering/gantt.js";

const SCALES = { day: 32, week: 12, month: 3.6 };
const HEAD = 48;
const ROOM_FOR_NAMES = 130;
const SPARE_ROWS = 8;
const SPARE_PIXELS = 300;

const plan = JSON.parse(document.getElementById("gantt-data").textContent);
const chart = document.getElementById("gantt");
const controls = document.getElementById("gantt-controls");
const fields = controls.elements;
const collapsed = new Set();
const view = { plan, offset: 0, scale: 1, rows: [], active: null };

const labelWidth = () => parseFloat(getComputedStyle(chart).getPropertyValue("--gantt-label"));
const trackWidth = () => chart.clientWidth - labelWidth();
// A narrow chart gives all its width to the bars, and scrolls to the names after the last.
const fittingWidth = () => trackWidth() - (trackWidth() < 4 * ROOM_FOR_NAMES ? 0 : ROOM_FOR_NAMES);
const fittingScale = () => Math.min(Math.max(fittingWidth(), 60) / plan.length, SCALES.day * 2);

function draw() {
  const { scrollTop, scrollLeft } = chart;
  view.firstRow = Math.max(Math.min(Math.floor(scrollTop / ROW), view.rows.length) - SPARE_ROWS, 0);
  view.lastRow = Math.min(Math.ceil((scrollTop + innerHeight) / ROW) + SPARE_ROWS, view.rows.length);
  view.firstDay = Math.max(Math.floor((scrollLeft - SPARE_PIXELS) / view.scale), 0);
  view.lastDay = Math.ceil((scrollLeft + chart.clientWidth + SPARE_PIXELS) / view.scale);
  const days = Math.max(plan.length, view.ghost?.first ?? 0);
  const sheet = drawSheet(view, view.rows.length, Math.max(days * view.scale + ROOM_FOR_NAMES, trackWidth()));
  const n = view.rows.indexOf(view.active);
  chart.removeAttribute("aria-activedescendant");
  if (n >= 0) {
    // A screen reader follows the active row, so it stays in the document when scrolled away.
    if (n < view.firstRow || n >= view.lastRow) sheet.lastChild.append(drawRow(view, n));
    sheet.querySelector(`[data-row="${n}"]`).id = `gantt-row-${n}`;
    chart.setAttribute("aria-activedescendant", `gantt-row-${n}`);
  }
  chart.replaceChildren(sheet);
}

function filter() {
  fields.fold.textContent = collapsed.size < plan.projects.length ? "Collapse all" : "Expand all";
  const [project, pool, unit] = ["project", "pool", "unit"].map((name) => fields[name].value);
  const { rows, count } = chooseRows(plan, { project, pool, unit, chains: fields.chains.checked }, collapsed);
  const chains = plan.projects.filter((p) => !project || p.key === project).map((p) => p.chain);
  view.active = rows.find((row) => row.project === view.active?.project && row.place === view.active.place) ?? null;
  view.rows = rows;
  view.rowOf = new Map(rows.map((row, n) => [row.place, n]));
  view.chain = new Set(chains.flat());
  view.steps = new Set(chains.flatMap((chain) => chain.slice(1).map((place, n) => `${chain[n]},${place}`)));
  view.links = fields.links.checked;
  const total = plan.activities.length;
  const [shown, all] = [count, total].map((number) => number.toLocaleString("en-GB"));
  document.getElementById("gantt-count").textContent =
    `${count === total ? all : `${shown} of ${all}`} ${total === 1 ? "activity" : "activities"}`;
  document.getElementById("gantt-empty").hidden = count > 0;
  chart.hidden = count === 0;
  printOnly(project || pool || unit ? new Set(project ? [project] : rows.map((row) => row.project.key)) : null);
  draw();
}

// A filtered chart is printed for someone, such as a customer, who is not to read about the other projects.
function printOnly(projects) {
  for (const part of document.querySelectorAll("[data-about]")) {
    part.classList.toggle("no-print", projects !== null && !projects.has(part.dataset.about));
  }
}

function zoom() {
  const leftmost = chart.scrollLeft / view.scale;
  view.scale = SCALES[fields.zoom.value] ?? fittingScale();
  draw();
  chart.scrollLeft = leftmost * view.scale;
  draw();
}

function scrollToDay(day) {
  chart.scrollLeft = day * view.scale - trackWidth() / 5;
}

function activate(n) {
  view.active = view.rows[Math.max(Math.min(n, view.rows.length - 1), 0)];
  const top = view.rows.indexOf(view.active) * ROW;
  chart.scrollTop = Math.min(Math.max(chart.scrollTop, top + ROW + HEAD - chart.clientHeight), top);
  const onScreen = chart.getBoundingClientRect().top + HEAD + top - chart.scrollTop;
  scrollBy(0, Math.max(onScreen + ROW - floor(), 0) + Math.min(onScreen - HEAD, 0));
  revealActive();
}

function revealActive() {
  if (!view.active) return;
  const { first, last } = plan.activities[view.active.place] ?? view.active.project;
  if ((last + 1) * view.scale < chart.scrollLeft || first * view.scale > chart.scrollLeft + trackWidth()) {
    scrollToDay(first);
  }
  draw();
}

function fold(project, shut) {
  collapsed[shut ? "add" : "delete"](project.key);
  filter();
}

// With the plan as moves by hand leave it. The days and the row in view stay where they are.
function replacePlan(next) {
  const { scrollLeft } = chart;
  const earlier = (Date.parse(plan.origin) - Date.parse(next.origin)) / DAY;
  const [key, id] = [view.active?.project.key, plan.activities[view.active?.place]?.id];
  Object.assign(plan, next);
  const place = plan.activities.findIndex((activity) => activity.id === id);
  view.active = { project: plan.projects.find((project) => project.key === key), place: place < 0 ? undefined : place };
  view.ghost = null;
  filter();
  chart.scrollLeft = scrollLeft + earlier * view.scale;
}

function open({ project, place }) {
  if (place !== undefined && steering?.hasMoves()) return openPanel(steering.panelOf(plan.activities[place].id), chart);
  const address = place === undefined ? `projects/${project.key}/` : `activities/${plan.activities[place].id}/`;
  openPanel(chart.dataset.plan + address, chart);
}

function stepZoom(step) {
  const order = [...Object.entries(SCALES), ["fit", fittingScale()]].sort((a, b) => (a[1] - b[1]) * step);
  const next = order.find(([, scale]) => (scale - view.scale) * step > 0);
  if (!next) return;
  fields.zoom.value = next[0];
  zoom();
  remember();
}

// The address holds the view, so that it can be shared and survives a reload.
function remember() {
  const query = new URLSearchParams(location.search);
  for (const name of ["project", "pool", "unit", "zoom", "chains"]) {
    const value = name === "chains" ? fields.chains.checked && "1" : fields[name].value;
    if (value) query.set(name, value);
    else query.delete(name);
  }
  history.replaceState(null, "", `?${query}`);
}

chart.addEventListener("keydown", (event) => {
  const row = view.active ?? view.rows[0];
  const n = view.rows.indexOf(view.active);
  const page = Math.floor((chart.clientHeight - HEAD) / ROW);
  const sideways = (step) => {
    if (row.place === undefined && row.open === step < 0) fold(row.project, row.open);
    else chart.scrollLeft += (step * trackWidth()) / 4;
  };
  const action = {
    ArrowDown: () => activate(n + 1),
    ArrowUp: () => activate(n - 1),
    PageDown: () => activate(n + page),
    PageUp: () => activate(n - page),
    Home: () => activate(0),
    End: () => activate(view.rows.length),
    ArrowLeft: () => sideways(-1),
    ArrowRight: () => sideways(1),
    Enter: () => open(row),
    " ": () => open(row),
    "+": () => stepZoom(1),
    "-": () => stepZoom(-1),
    t: () => scrollToDay(plan.today),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

chart.addEventListener("focus", () => {
  if (!view.active && chart.matches(":focus-visible")) activate(Math.ceil(chart.scrollTop / ROW));
});

chart.addEventListener("click", (event) => {
  const n = Number(event.target.closest("[data-row]")?.dataset.row);
  if (Number.isNaN(n)) return;
  view.active = view.rows[n];
  if (event.target.matches(".gantt-caret")) return fold(view.active.project, view.active.open);
  activate(n);
  open(view.active);
});

controls.addEventListener("change", (event) => {
  if (event.target.name === "zoom") zoom();
  else {
    if (event.target.name !== "links") chart.scrollTop = 0;
    filter();
  }
  remember();
});

fields.today.disabled = !showsToday(plan);
fields.today.addEventListener("click", () => scrollToDay(plan.today));
fields.fold.addEventListener("click", () => {
  const shut = collapsed.size < plan.projects.length;
  for (const project of plan.projects) collapsed[shut ? "add" : "delete"](project.key);
  filter();
});

chart.addEventListener("scroll", draw);
let width = chart.offsetWidth;
new ResizeObserver(() => {
  if (chart.offsetWidth === width || chart.hidden) return;
  width = chart.offsetWidth;
  requestAnimationFrame(() => {
    zoom();
    revealActive();
  });
}).observe(chart);
addEventListener("beforeprint", () => {
  document.getElementById("gantt-pages").replaceChildren(...drawPages(view, fields.project.value));
});
addEventListener("afterprint", () => document.getElementById("gantt-pages").replaceChildren());

const query = new URLSearchParams(location.search);
const byName = new Intl.Collator("en", { numeric: true }).compare;
for (const [name, choices] of Object.entries({ project: plan.projects, pool: plan.pools, unit: plan.units })) {
  const sorted = choices.toSorted((a, b) => byName(a.name, b.name));
  fields[name].append(...sorted.map(({ key, name: text }) => new Option(text, key, false, key === query.get(name))));
}
fields.chains.checked = query.has("chains");
fields.zoom.value = query.get("zoom") ?? "fit";
filter();
zoom();
if (showsToday(plan)) scrollToDay(plan.today);
const steering = canSteer ? steerGantt(chart, view, { draw, replacePlan, labelWidth }) : null;
const wanted = view.rows.findIndex((row) => String(plan.activities[row.place]?.id) === query.get("activity"));
if (wanted >= 0) {
  controls.scrollIntoView();
  activate(wanted);
  open(view.active);
}
