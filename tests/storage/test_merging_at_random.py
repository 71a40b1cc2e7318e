"""Edits, imports, reports, absences, moves and publishing in random turns, against a plain account of who said what."""

import random
from copy import deepcopy
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Absence, Activity, Import, Organisation, Plan, Pool, Progress, Project, Unit
from projects.plans.publishing import publish
from projects.storage import importing
from projects.storage.snapshot import snapshot
from tests.exchange.files import source_of
from tests.planning.test_assumptions import hours_on_absences
from tests.support.plans import make_plan
from tests.support.steering import Hand, pins, without_workers
from tests.support.workshop import march

# By the words that a conflict has for it. A lag is that of the link from the first row, where there is one.
CELLS = {
    "length": lambda dice: dice.randint(1, 4),
    "notes": lambda dice: dice.choice(["", "Red", "Wet"]),
    "group": lambda dice: dice.choice(["Shell", "Frame", "Roof"]),
    "“not before” date": lambda dice: dice.choice([None, date(2027, 4, 12), date(2027, 4, 20)]),
    "lag": lambda dice: dice.choice([None, 0, 1, 2]),
}


def stored():
    [project] = snapshot().projects
    return {
        a.name: dict(zip(CELLS, (a.modes[0].days, a.notes, a.group, a.not_before, lag_of(a)), strict=True))
        for a in project.activities
        if a.name != "Start"
    }


def lag_of(activity):
    return activity.after[0].lag if activity.after else None


def table(rows):
    lines = ["Name,Days,Notes,Group,Not before,After,Needs", "Start,1,,Shell,,,Fitters"]
    for name, cells in rows.items():
        days, notes, group, day, lag = cells.values()
        lines.append(f"{name},{days},{notes},{group},{day or ''},{'' if lag is None else f'1FS+{lag}'},Fitters")
    return "\n".join(lines)


def type_in(user, name, cells):
    project, activity = Project.objects.get(), Activity.objects.filter(name=name).first()
    days, notes, group, day, lag = cells.values()
    start = Activity.objects.get(name="Start").pk
    edit = {"id": activity and activity.pk, "name": name, "notes": notes, "group": group, "not_before": day}
    needs = {Pool.objects.get().pk: 1}
    edit["modes"] = [{"id": activity and activity.modes.get().pk, "days": days, "needs": needs}]
    editing.save_activity(user, project, edit | {"after": [] if lag is None else [{"predecessor": start, "lag": lag}]})


def change(dice, rows, fresh):
    """Returns the name of the row that it added, changed or deleted."""
    name, act = dice.choice(list(rows) or [fresh]), dice.random()
    if act < 0.15 or not rows:
        rows[name := fresh] = {cell: make(dice) for cell, make in CELLS.items()}
    elif act < 0.25:
        del rows[name]
    else:
        cell = dice.choice(list(CELLS))
        rows[name][cell] = CELLS[cell](dice)
    return name


def is_edited(ours, base):
    """A link that was taken away is nothing that deleting its row would lose."""
    return any(ours[cell] != base[cell] for cell in CELLS if not (cell == "lag" and ours[cell] is None))


def expected(ours, base, theirs, takes, begun, pinned):
    rows, asked = deepcopy(ours), set()

    def wins(name, what):
        asked.add((name, what))
        return (name, what) in takes

    for name in base | theirs:
        old, new = base.get(name), theirs.get(name)
        if new is None:
            is_free = name in rows and name not in begun  # work that has begun stays, unasked
            if is_free and (not (name in pinned or is_edited(rows[name], old)) or wins(name, "activity")):
                del rows[name]
        elif name not in rows:  # a new link alone is no reason to ask about a deleted row
            if old is None or (old | {"lag": new["lag"]} != new and wins(name, "activity")):
                rows[name] = dict(new)
        else:
            for cell in (cell for cell in CELLS if new[cell] not in (old[cell], rows[name][cell])):
                is_gap = cell == "lag" and old[cell] is None and None not in (new[cell], rows[name][cell])
                if is_gap and not (new[cell] and rows[name][cell]):  # both added the link, and one has no lag to lose
                    rows[name][cell] = new[cell] or rows[name][cell]
                elif rows[name][cell] == old[cell] or wins(name, cell):
                    rows[name][cell] = new[cell]
    return rows, asked


def about(conflict):
    return conflict.name.rpartition(" → ")[2], "lag" if conflict.what == "link" else conflict.what


class Month:
    """Each turn does one thing to Crewplan, and notes what must be there from then on."""

    def __init__(self, admin, seed):
        self.admin, self.dice, self.today, self.hand, self.count = admin, random.Random(seed), march(1), Hand(admin), 0
        self.theirs = {f"Row {n}": {cell: make(self.dice) for cell, make in CELLS.items()} for n in range(4)}
        self.ours, self.base = deepcopy(self.theirs), deepcopy(self.theirs)
        self.reports, self.absences, self.pins = {}, set(), {}
        self.drafts = {}  # each with its move's row and day

    def begin(self):
        importing.apply(importing.preview(source_of(table(self.theirs)), self.admin), self.admin)
        editing.save_unit(self.admin, None, {"name": "Bo", "pool": Pool.objects.get()})
        make_plan()

    def fresh(self, word):
        self.count += 1
        return f"{word} {self.count}"

    def edit(self):
        before = deepcopy(self.ours)
        name = change(self.dice, self.ours, self.fresh("Typed"))
        if name in self.ours:
            try:
                type_in(self.admin, name, self.ours[name])
            except ValidationError as refusal:
                assert self.pins and "pinned" in str(refusal)
                self.ours = before
        else:
            editing.delete_activity(self.admin, Activity.objects.get(name=name))

    def update(self):
        dice, admin, before, plan = self.dice, self.admin, snapshot(), Plan.published()
        for _ in range(dice.randint(0, 4)):
            change(dice, self.theirs, self.fresh("Added"))
        due = [one.id for one in plan.outcome.activities if one.first_day < self.today]
        begun = {*self.reports, *Activity.objects.filter(pk__in=due).values_list("name", flat=True)}
        shown = importing.preview(source_of(table(self.theirs), update=True), admin)
        choices = {one.key: dice.choice(["crewplan", "file"]) for one in shown.conflicts}
        chosen = importing.preview(source_of(table(self.theirs), update=True, choices=choices), admin)
        done = importing.apply(chosen, admin, shown.fingerprint)
        takes = {about(one) for one in done.conflicts if one.choice == "file"}
        merged, asked = expected(self.ours, self.base, self.theirs, takes, begun, self.pins)
        assert set(map(about, done.conflicts)) == asked
        assert stored() == merged
        if done.id and dice.random() < 0.25:
            undo_import(admin, Import.objects.get(pk=done.id))
            assert snapshot() == before
        else:
            self.ours, self.base = merged, deepcopy(self.theirs)

    def report(self):
        if self.ours:
            name, first_day = self.dice.choice(list(self.ours)), self.today - timedelta(self.dice.randint(0, 4))
            state, left = self.dice.choice([("done", None), ("started", 1), ("started", 4)])
            activity = Activity.objects.get(name=name)
            editing.report_progress(self.admin, activity, state, first_day=first_day, remaining_days=left)
            self.reports[name] = state, first_day, left

    def fall_ill(self):
        unit = self.dice.choice(Unit.objects.order_by("name"))
        first = self.today + timedelta(self.dice.randint(-8, 4))
        days = {"first_day": first, "last_day": first + timedelta(self.dice.randint(0, 4))}
        if (unit.name, *days.values()) not in self.absences:
            editing.save_absence(self.admin, None, {"unit": unit, **days})
        self.absences.add((unit.name, *days.values()))

    def move(self):
        """A move may be refused, for its links or its people. One that is kept pins nothing yet."""
        day = self.today + timedelta(7 - self.today.weekday() + self.dice.randint(0, 4))
        planned = {one.id for one in Plan.published().outcome.activities if one.first_day >= self.today}
        names = Activity.objects.filter(pk__in=planned, name__in=self.ours, progress=None).order_by("name")
        if not names:
            return
        activity = self.dice.choice(names)
        self.hand.send("post", "moves/", {"activity": activity.pk, "first_day": day})
        if self.hand.answer()["moves"]:
            draft = Plan.objects.get(pk=self.hand.keep()["plan"])
            self.drafts[draft.pk] = activity.pk, day, Organisation.get().revision, self.today
            self.check_hours(draft)

    def discard(self):
        for pk in Plan.objects.filter(pk__in=self.drafts).values_list("pk", flat=True)[:1]:
            self.hand.send("post", f"plans/{pk}/discard/")
            assert not Plan.objects.filter(pk=pk).exists()
            del self.drafts[pk]

    def publish_draft(self):
        """The move of a draft that nothing has overtaken becomes a pin. An older one may have lapsed."""
        if draft := Plan.objects.filter(pk__in=self.drafts).order_by("-pk").first():
            pk, day, *made = self.drafts.pop(draft.pk)
            is_fresh = made == [Organisation.get().revision, self.today]
            publish(draft, self.admin, reviewed=True)
            activity = Activity.objects.filter(pk=pk).first()
            if activity and (is_fresh or activity.pinned_day == day):
                self.pins[activity.name] = day, []

    def replan(self):
        self.check_hours(make_plan(publish=self.dice.random() < 0.8))

    def wait(self):
        self.today += timedelta(self.dice.randint(1, 4))

    def check_hours(self, plan):
        assert not [*hours_on_absences(snapshot(), plan.outcome)]

    def check(self):
        self.reports, self.pins = (
            {k: v for k, v in kept.items() if k in self.ours} for kept in (self.reports, self.pins)
        )
        reports = Progress.objects.values_list("activity__name", "state", "first_day", "remaining_days")
        assert (stored(), pins()) == (self.ours, self.pins)
        assert {row[0]: row[1:] for row in reports} == self.reports
        assert set(Absence.objects.values_list("unit__name", "first_day", "last_day")) == self.absences


TURNS = {"edit": 5, "update": 3, "report": 2, "fall_ill": 2, "move": 3, "discard": 1, "publish_draft": 2}
TURNS |= {"replan": 2, "wait": 2}


@pytest.mark.parametrize("seed", range(4))
def test_nothing_typed_is_lost_and_nobody_works_while_away(admin, monkeypatch, seed):
    month = Month(admin, seed)
    monkeypatch.setattr(Organisation, "today", lambda organisation: month.today)
    without_workers(monkeypatch)
    month.begin()
    for turn in [*month.dice.choices(list(TURNS), list(TURNS.values()), k=40), "replan"]:
        getattr(month, turn)()
        month.check()
