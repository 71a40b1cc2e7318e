// Days are whole numbers from the chart's origin. Dates are worked out in UTC, so no time zone can shift one.

export const DAY = 86400000;
const formats = {};

function dateOf(plan, day) {
  return new Date(Date.parse(plan.origin) + day * DAY);
}

export function dayText(plan, day, options = { weekday: "short", day: "numeric", month: "short", year: "numeric" }) {
  const format = (formats[JSON.stringify(options)] ??= new Intl.DateTimeFormat("en-GB", { ...options, timeZone: "UTC" }));
  return format.format(dateOf(plan, day)).replace(",", "");
}

export function box(className, style = {}, text = "") {
  const element = document.createElement("div");
  element.className = className;
  element.textContent = text;
  for (const [name, pixels] of Object.entries(style)) element.style[name] = `${pixels}px`;
  return element;
}

const PERIODS = {
  day: { longest: 1, begins: () => true },
  week: { longest: 7, begins: (date) => date.getUTCDay() === 1 },
  month: { longest: 31, begins: (date) => date.getUTCDate() === 1 },
  year: { longest: 366, begins: (date) => date.getUTCDate() === 1 && date.getUTCMonth() === 0 },
};

// The upper and the lower line of the axis, by pixels a day.
function tiers(scale) {
  const months = ["month", { month: "long", year: "numeric" }];
  const years = ["year", { year: "numeric" }];
  if (scale >= 20) return [months, ["day", { day: "numeric" }]];
  if (scale >= 7) return [months, ["week", { day: "numeric", month: "short" }]];
  if (scale >= 4) return [months, ["week", { day: "numeric" }]];
  if (scale >= 1.2) return [years, ["month", { month: "short" }]];
  return scale >= 0.45 ? [years, ["month", { month: "narrow" }]] : [years];
}

function periods({ plan, firstDay, lastDay }, name) {
  const { longest, begins } = PERIODS[name];
  const starts = [];
  const end = Math.min(lastDay + longest, plan.length);
  for (let day = Math.max(firstDay - longest, 0); day < end; day++) {
    if (day === 0 || begins(dateOf(plan, day))) starts.push(day);
  }
  return starts.map((start, n) => [start, starts[n + 1] ?? end]);
}

export function drawAxis(view) {
  const { plan, scale } = view;
  const axis = box("gantt-axis");
  tiers(scale).forEach(([name, options], tier) => {
    for (const [start, end] of periods(view, name)) {
      const width = (end - start) * scale;
      const tick = box(tier ? `gantt-tick lower ${name}` : "gantt-tick", { left: start * scale, width });
      const text = dayText(plan, start, options);
      const isCutShort = name === "week" && end - start < 7;
      if (name === "day" || (width >= text.length * 7 + 6 && !isCutShort)) tick.append(box("", {}, text));
      tick.title = (name === "day" && plan.holidays[start]) || "";
      axis.append(tick);
    }
  });
  if (showsToday(plan)) axis.append(box("gantt-today-flag", { left: (plan.today + 0.5) * scale }));
  return axis;
}

export function drawBackdrop(view) {
  const { plan, scale, firstDay, lastDay } = view;
  const backdrop = box("gantt-backdrop");
  if (scale >= 4) {
    for (let day = firstDay; day < Math.min(lastDay, plan.length); day++) {
      if (isClosed(plan, day)) backdrop.append(box("gantt-off", { left: day * scale, width: scale }));
    }
  }
  for (const [start] of periods(view, scale >= 0.45 ? "month" : "year")) {
    backdrop.append(box("gantt-rule", { left: start * scale }));
  }
  if (showsToday(plan)) backdrop.append(box("gantt-today", { left: (plan.today + 0.5) * scale }));
  return backdrop;
}

export function isClosed(plan, day) {
  const weekday = (dateOf(plan, day).getUTCDay() + 6) % 7;
  return (!plan.week.includes(weekday) || day in plan.holidays) && !plan.extraDays.includes(day);
}

export function showsToday(plan) {
  return plan.today >= 0 && plan.today < plan.length;
}
