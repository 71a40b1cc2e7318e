"""Edits, new versions of a file, choices and undoing, in random turns, against a plain account of who changed what."""

import random
from copy import deepcopy
from datetime import date

import pytest

from projects import editing
from projects.editing.imports import undo_import
from projects.models import Activity, Import, Project
from projects.storage import importing
from projects.storage.snapshot import snapshot
from tests.exchange.files import source_of

# By the words that a conflict has for it. A lag is that of the link from the first row, where there is one.
CELLS = {
    "length": lambda dice: dice.randint(1, 4),
    "notes": lambda dice: dice.choice(["", "Red", "Wet"]),
    "group": lambda dice: dice.choice(["Shell", "Frame", "Roof"]),
    "“not before” date": lambda dice: dice.choice([None, date(2037, 3, 2), date(2037, 4, 1)]),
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
    lines = ["Name,Days,Notes,Group,Not before,After", "Start,1,,Shell,,"]
    for name, cells in rows.items():
        days, notes, group, day, lag = cells.values()
        lines.append(f"{name},{days},{notes},{group},{day or ''},{'' if lag is None else f'1FS+{lag}'}")
    return "\n".join(lines)


def type_in(user, name, cells):
    project, activity = Project.objects.get(), Activity.objects.filter(name=name).first()
    days, notes, group, day, lag = cells.values()
    start = Activity.objects.get(name="Start").pk
    edit = {"id": activity and activity.pk, "name": name, "notes": notes, "group": group, "not_before": day}
    edit["modes"] = [{"id": activity and activity.modes.get().pk, "days": days}]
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


def expected(ours, base, theirs, takes):
    rows, asked = deepcopy(ours), set()

    def wins(name, what):
        asked.add((name, what))
        return (name, what) in takes

    for name in base | theirs:
        old, new = base.get(name), theirs.get(name)
        if new is None:
            if name in rows and (not is_edited(rows[name], old) or wins(name, "activity")):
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


@pytest.mark.parametrize("seed", range(42, 49))
def test_nothing_typed_goes_but_by_an_edit_a_changed_cell_or_a_choice(admin, seed):
    dice = random.Random(seed)
    theirs = {f"Row {n}": {cell: make(dice) for cell, make in CELLS.items()} for n in range(4)}
    importing.apply(importing.preview(source_of(table(theirs)), admin), admin)
    ours, base = deepcopy(theirs), deepcopy(theirs)
    for turn in range(8):
        for step in range(dice.randint(1, 6)):
            name = change(dice, ours, f"Typed {turn}.{step}")
            if name in ours:
                type_in(admin, name, ours[name])
            else:
                editing.delete_activity(admin, Activity.objects.get(name=name))
            change(dice, theirs, f"Added {turn}.{step}")
        before = snapshot()
        shown = importing.preview(source_of(table(theirs), update=True), admin)
        choices = {one.key: dice.choice(["crewplan", "file"]) for one in shown.conflicts}
        chosen = importing.preview(source_of(table(theirs), update=True, choices=choices), admin)
        done = importing.apply(chosen, admin, shown.fingerprint)
        merged, asked = expected(ours, base, theirs, {about(one) for one in done.conflicts if one.choice == "file"})
        assert (stored(), set(map(about, done.conflicts))) == (merged, asked)
        if done.id and dice.random() < 0.25:
            undo_import(admin, Import.objects.get(pk=done.id))
            assert snapshot() == before
        else:
            ours, base = merged, deepcopy(theirs)
