// A sheet is the axis and a stretch of rows: what is in view on screen, or one page on paper.

import { box, drawAxis, drawBackdrop } from "./gantt-axis.js";
import { drawLinks } from "./gantt-links.js";
import { ROW, drawRow } from "./gantt-rows.js";

// What fits on both A4 and Letter, landscape, once the stylesheet has zoomed it.
const PAPER = { label: 280, track: 920, names: 110, rows: 30 };

export function drawSheet(view, rowCount, trackWidth) {
  const head = box("gantt-head");
  head.append(box("gantt-corner", {}, "Project and activity"), drawAxis(view));
  const scenery = [head, drawBackdrop(view), drawLinks(view)];
  for (const part of scenery) part.setAttribute("aria-hidden", "true");

  const body = box("gantt-body", { height: rowCount * ROW });
  body.append(...scenery.slice(1));
  for (let n = view.firstRow; n < view.lastRow; n++) body.append(drawRow(view, n));

  const sheet = box("gantt-sheet");
  sheet.style.setProperty("--gantt-track", `${trackWidth}px`);
  sheet.append(head, body);
  return sheet;
}

// `project` is the key of the only one to print, if there is one. On screen, its chain may show others' work too.
export function drawPages(view, project) {
  const { plan } = view;
  const rows = view.rows.filter((row) => !project || row.project.key === project);
  const rowOf = new Map(rows.map((row, n) => [row.place, n]));
  const scale = (PAPER.track - PAPER.names) / plan.length;
  const pages = [];
  for (let firstRow = 0; firstRow < rows.length; firstRow += PAPER.rows) {
    const lastRow = Math.min(firstRow + PAPER.rows, rows.length);
    const page = { scale, firstRow, lastRow, offset: firstRow, firstDay: 0, lastDay: plan.length, active: null };
    const sheet = drawSheet({ ...view, rows, rowOf, ...page }, lastRow - firstRow, PAPER.track);
    sheet.style.setProperty("--gantt-label", `${PAPER.label}px`);
    pages.push(sheet);
  }
  return pages;
}
