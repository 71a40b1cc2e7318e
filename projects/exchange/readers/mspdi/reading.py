"""MS Project XML (MSPDI), as MS Project, ProjectLibre and MPXJ write it."""

import re
from collections import Counter
from datetime import date
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from projects.exchange.notes import Notes
from projects.exchange.readers.mspdi.calendars import Calendars
from projects.exchange.readers.mspdi.custom import read_custom_fields
from projects.exchange.readers.mspdi.resources import read_assignments, read_resources
from projects.exchange.readers.mspdi.tasks import read_links, read_tasks
from projects.exchange.readers.outline.calendars import calendar_of
from projects.exchange.readers.outline.flattening import flatten
from projects.exchange.readers.outline.tasks import Outline, Resource
from projects.exchange.readers.xml import day_in, text_of, whole_in
from projects.exchange.source import Format, Reading, Source
from projects.portfolio.document import DAY_HOURS, Calendar
from projects.portfolio.lengths import DAY_MINUTES
from projects.portfolio.money import has_money
from projects.portfolio.validation import is_currency


def read_mspdi(source: Source, root: Element) -> Reading:
    return Plans(source, [root], Notes()).flatten("mspdi")


class Plans:
    """Several come from one Primavera file, whose resources and tasks have keys in common."""

    def __init__(self, source: Source, roots: list[Element], notes: Notes) -> None:
        self._source, self._notes = source, notes
        self.outlines: list[Outline] = []
        self.resources: dict[str, Resource] = {}  # by UID
        self._has_calendar, self._currency = False, text_of(roots[0], "CurrencyCode")
        read = []
        for root in roots:
            outline, minutes = Outline(_name(root)), 0
            with notes.faults_at("The project"):
                outline.start, minutes = day_in(root.findtext("StartDate")), whole_in(root.findtext("MinutesPerDay"))
            minutes = minutes if 0 < minutes <= DAY_MINUTES else DAY_HOURS * 60
            calendars = Calendars(root, outline.start or source.today, source.today, minutes, notes)
            outline.calendar = calendars.project
            self._has_calendar |= calendars.is_stated
            tasks = read_tasks(root, outline, calendars, source.today, notes)
            with notes.faults_at("The project"):
                _read_dates(root, outline, source.today, notes)
            budgets = read_resources(root, self.resources, calendars, notes)
            read_assignments(root, tasks, self.resources, budgets, calendars.project, notes)
            self.outlines.append(outline)
            read.append((root, tasks, calendars.project))
        everywhere = {uid: task for _, tasks, _ in read for uid, task in tasks.items()}
        for root, tasks, calendar in read:
            read_links(root, everywhere | tasks, calendar, notes)
            read_custom_fields(root, tasks, self.resources, notes)
        notes.refuse_faults()

    def flatten(self, format: Format) -> Reading:
        for outline in self.outlines:
            _take_usual_calendar(outline)
        reading = flatten(self._source, format, self.outlines, self.resources.values(), self._calendar(), self._notes)
        if has_money(reading.portfolio) and is_currency(self._currency):
            if (own := self._source.known.currency) is None:
                reading.portfolio.currency = self._currency
            elif own != self._currency:
                reading.notes.append(f"The file's money is in {self._currency}, and is read as {own} unconverted.")
        return reading

    def _calendar(self) -> Calendar | None:
        given = calendar_of(self.outlines[0].calendar) if self.outlines[0].calendar else Calendar()
        if self._has_calendar:
            return given
        return replace(given, week=self._source.calendar.week) if given.hours else None


def _read_dates(root: Element, outline: Outline, today: date, notes: Notes) -> None:
    if text_of(root, "ScheduleFromStart").lower() in ("0", "false"):
        finishes = filter(None, (task.finish for task in outline.tasks))
        outline.finish = day_in(root.findtext("FinishDate")) or max(finishes, default=None)
    status = day_in(root.findtext("StatusDate"))
    if status and status != today and any(task.actual_start or task.share_done for task in outline.tasks):
        notes.add(f"The file's progress is as of {status}, and is taken to hold today.")


def _take_usual_calendar(outline: Outline) -> None:
    """Where every task has a calendar, as in Primavera, the project's own may be one that nothing follows."""
    calendars = Counter(task.calendar for task in outline.tasks if not task.children)
    if calendars and None not in calendars:
        outline.calendar = calendars.most_common(1)[0][0]


def _name(root: Element) -> str:
    """Most files keep the title that a new project gets, and then the file's own name says more."""
    names = [text_of(root, "Title"), re.sub(r"(?i)^.*[\\/]|\.(xml|mpp)$", "", text_of(root, "Name")[:1000])]
    return next((name for name in names if not re.fullmatch(r"(?i)(pro[jy]e[ck]?to? ?\d*)?", name)), "")
