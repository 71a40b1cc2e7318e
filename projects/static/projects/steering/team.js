// Moving bars on the team timeline, along a row to another day or across rows to another person.

import { dayOf } from "./days.js";
import { steer } from "./gestures.js";

const element = document.querySelector(".timeline");
const units = new WeakMap();
const rows = () => [...element.querySelectorAll("[data-unit]")];
const headings = () => [...element.querySelectorAll(".timeline-backdrop > *")];
const elementOf = (activity) => element.querySelector(`a[data-activity="${activity}"]`);
const ghost = Object.assign(document.createElement("div"), { ariaHidden: "true" });
let isFirstAnswer = true;

function unitOf(row) {
  if (!row) return undefined;
  if (!units.has(row)) {
    units.set(row, { row, id: row.dataset.unit, name: row.ariaLabel, pools: row.dataset.pools.split(" ") });
  }
  return units.get(row);
}

function barAt(target) {
  const link = target.closest("a[data-activity]");
  if (!link) return null;
  const { activity, first, pool, skill, started } = link.dataset;
  const [from, to] = [link.style.gridColumnStart, link.style.gridColumnEnd].map((line) => line - 1);
  const [name, unit] = [link.querySelector(".timeline-label").textContent, unitOf(link.closest("[data-unit]"))];
  return { link, activity, name, day: dayOf(first), unit, pool, skill, from, to, isStarted: started !== undefined };
}

const lacks = (bar, unit) => (unit.pools.includes(bar.pool) ? "" : `not in ${bar.skill}`);

function showGhost(held) {
  for (const row of rows()) row.classList.toggle("unable", Boolean(held && !held.isSent && lacks(held.bar, unitOf(row))));
  for (const link of element.querySelectorAll(".lifted")) link.classList.remove("lifted");
  if (!held) return ghost.remove();
  const { bar, day, unit } = held;
  const percent = (days) => `${(100 * days) / headings().length}%`;
  const [from, to] = [Math.max(bar.from + day - bar.day, 0), Math.min(bar.to + day - bar.day, headings().length)];
  bar.link.classList.add("lifted");
  ghost.className = `move-ghost ${[...bar.link.classList].filter((name) => /^(colour|shade)-/.test(name)).join(" ")}`;
  ghost.classList.toggle("doubtful", held.isDoubtful);
  ghost.classList.toggle("sent", Boolean(held.isSent));
  ghost.textContent = bar.name;
  Object.assign(ghost.style, { left: percent(from), width: percent(to - from) });
  unit.row.querySelector(".timeline-track").append(ghost);
  return ghost;
}

async function redraw({ own, was, trial }) {
  // The page came with the moves that there were then.
  if (!isFirstAnswer || String(trial) !== element.dataset.trial) {
    const response = await fetch(location.href);
    const body = new DOMParser().parseFromString(await response.text(), "text/html").querySelector(".timeline-body");
    if (!body) throw new Error("Reload the page.");
    const focused = element.contains(document.activeElement) && document.activeElement.dataset.activity;
    ghost.remove();
    element.querySelector(".timeline-body").replaceWith(body);
    if (focused) (elementOf(focused) ?? element).focus({ preventScroll: true });
  }
  isFirstAnswer = false;
  for (const link of element.querySelectorAll("a[data-activity]")) {
    const isOwn = own.includes(Number(link.dataset.activity));
    const change = isOwn ? "moved by you" : was[link.dataset.activity]?.[2];
    if (!change) continue;
    link.classList.add(isOwn ? "moved-own" : "moved");
    link.title = link.ariaLabel = `${link.title}, ${change}`;
  }
}

if (element) {
  element.classList.add("steerable");
  steer({
    name: "team",
    element,
    barAt,
    elementOf,
    focusedBar: () => barAt(document.activeElement),
    dayWidth: () => headings()[0].getBoundingClientRect().width,
    inset: () => element.querySelector(".timeline-name").offsetWidth,
    today: () => dayOf(element.dataset.today),
    isClosed: (day) => headings()[day - dayOf(element.dataset.first)]?.classList.contains("off") ?? false,
    clamp: (bar, day) => Math.min(Math.max(day, bar.day - bar.to + 1), bar.day + headings().length - bar.from - 1),
    unitAt(y) {
      const isAt = ({ top, bottom }) => top <= y && y < bottom;
      return unitOf(rows().find((row) => isAt(row.getBoundingClientRect())));
    },
    unitBeside(bar, unit, step) {
      const able = rows().map(unitOf).filter((one) => one === unit || !lacks(bar, one));
      return able[able.indexOf(unit) + step] ?? unit;
    },
    lacks,
    showGhost,
    redraw,
  });
}
