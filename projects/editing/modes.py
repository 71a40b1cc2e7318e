"""The modes in an edit of activities. Plans refer to modes by id, so a mode that is edited keeps its row."""

from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.db.models import Model

from projects.editing.edits import MODE_FIELDS, ModeEdit, Row
from projects.editing.errors import sentence
from projects.editing.exact import settle, shown_days
from projects.editing.money import within_rights
from projects.editing.records import update_rows
from projects.editing.values import assign, clean
from projects.models import Mode, Need, Pool, Project, Spend, UnitShare, User
from projects.portfolio import document
from projects.portfolio.hours_rules import mode_faults

HARMLESS_TO_PINS = {"name", "range", "position", "cost"}


@dataclass
class Draft:
    mode: Mode
    needs: dict[int, int] = field(default_factory=dict)
    shares: dict[int, float] = field(default_factory=dict)
    unit_shares: dict[int, float] = field(default_factory=dict)
    spends: dict[int, Decimal] = field(default_factory=dict)
    changed: bool = False

    @classmethod
    def of(cls, mode: Mode) -> "Draft":
        return cls(
            mode,
            {need.pool_id: need.units for need in mode.needs.all()},
            {need.pool_id: need.share for need in mode.needs.all() if need.share is not None},
            {share.unit_id: share.share for share in mode.unit_shares.all()},
            {spend.budget_id: spend.amount for spend in mode.spends.all()},
        )

    def need_rows(self) -> list[Need]:
        return [Need(mode=self.mode, pool_id=pk, units=n, share=self.shares.get(pk)) for pk, n in self.needs.items()]


class Modes:
    def __init__(self, user: User, project: Project, day_hours: float) -> None:
        self._user, self._project, self._day_hours = user, project, day_hours
        self._pools = Pool.objects.in_bulk()
        self._budgets = project.budgets.in_bulk()
        self._drafts: list[Draft] = []
        self._dropped: list[Mode] = []

    def read(self, row: Row) -> list[Mode]:
        """The modes that the activity has after the edit."""
        old = [] if row.is_new else list(row.activity.modes.all())
        if "modes" not in row.edit and not row.is_new and row.pinned_before() <= row.pinned_after():
            return old
        edits = row.edit.get("modes", [ModeEdit(id=mode.pk) for mode in old])
        if not edits:
            row.refuse("modes", "An activity needs at least one mode, with its days.")
        drafts = [
            self._draft(row, place, edit, mode)
            for place, (edit, mode) in enumerate(zip(edits, _match(row, edits, old), strict=True))
        ]
        modes = [draft.mode for draft in drafts]
        _refuse_twins(row, modes)
        dropped = [mode for mode in old if mode not in modes]
        report = getattr(row.activity, "progress", None) if dropped else None
        if report and report.mode in dropped:
            row.refuse("modes", f"The mode “{report.mode}” cannot be removed, as the work was started in it.")
        changed = [draft for draft in drafts if draft.changed]
        if dropped or changed:
            row.changed.append("modes")
        row.may_break_pins |= bool(dropped)
        self._drafts += changed
        self._dropped += dropped
        return modes

    def write(self) -> None:
        kept = [draft.mode for draft in self._drafts if draft.mode.pk]
        Mode.objects.bulk_create([draft.mode for draft in self._drafts if not draft.mode.pk])
        update_rows(Mode, kept, "position", *MODE_FIELDS)
        for model in (Need, UnitShare, Spend):
            model.objects.filter(mode__in=kept).delete()
        Need.objects.bulk_create(need for draft in self._drafts for need in draft.need_rows())
        UnitShare.objects.bulk_create(
            UnitShare(mode=draft.mode, unit_id=unit, share=share)
            for draft in self._drafts
            for unit, share in draft.unit_shares.items()
        )
        Spend.objects.bulk_create(
            Spend(mode=draft.mode, budget_id=budget, amount=amount)
            for draft in self._drafts
            for budget, amount in draft.spends.items()
        )

    def delete_dropped(self) -> None:
        """Comes last, when no pin points at them any more."""
        Mode.objects.filter(pk__in=[mode.pk for mode in self._dropped]).delete()

    def _draft(self, row: Row, place: int, edit: ModeEdit, old: Mode | None) -> Draft:
        prefix, edit = f"modes.{place}.", cast(ModeEdit, within_rights(self._user, edit))
        draft = Draft.of(old) if old else Draft(Mode(activity=row.activity))
        before, shown = copy(draft), shown_days(old, draft.need_rows(), self._day_hours) if old else None
        values = _values(row, prefix, edit, draft.mode, shown)
        edited = assign(draft.mode, {**values, "position": place}, row.problems, prefix)
        self._read_crew(row, prefix, edit, draft)
        crew_edited = draft != before and not edit.keys().isdisjoint({"needs", "shares", "unit_shares"})
        row.may_break_pins |= crew_edited or bool(set(edited) - HARMLESS_TO_PINS)
        if "spends" in edit:
            draft.spends = _amounts(row, prefix + "spends", edit["spends"], self._budgets, Spend, "amount")
        draft.changed = bool(edited) or draft != before
        if draft.changed and not any(path.startswith(prefix) for path in row.problems):
            for key, why in self._faults(draft, None if edit.get("days") == shown else edit.get("days")):
                row.refuse(prefix + key, why)
        return draft

    def _read_crew(self, row: Row, prefix: str, edit: ModeEdit, draft: Draft) -> None:
        if "needs" in edit:
            draft.needs = _amounts(row, prefix + "needs", edit["needs"], self._pools, Need, "units")
            for pool in (self._pools[pk] for pk in draft.needs):
                if pool.project_id not in (None, self._project.pk):
                    row.refuse(prefix + "needs", f"The pool “{pool}” belongs to another project.")
        shares = {**draft.shares, **edit.get("shares", {})}
        draft.shares = {pool: share for pool, share in shares.items() if pool in draft.needs and share is not None}
        # A unit's own share goes with its pin.
        lifted, stored = row.pinned_before() - row.pinned_after(), draft.unit_shares
        draft.unit_shares = {pk: share for pk, share in edit.get("unit_shares", stored).items() if pk not in lifted}
        for unit in draft.unit_shares.keys() - stored.keys() - row.pinned_after():
            row.refuse(prefix + "unit_shares", f"The unit with the id {unit} is not pinned to this activity.")

    def _faults(self, draft: Draft, new_days: int | None) -> list[tuple[str, str]]:
        mode = draft.mode
        if (mode.days, mode.hours, mode.work) == (None, None, None):
            return [("days", "A mode needs its length.")]
        shares = {str(pk): share for pk, share in draft.shares.items()}
        shares |= {f"unit {pk}": share for pk, share in draft.unit_shares.items()}
        needs = {str(pk): units for pk, units in draft.needs.items()}
        part = document.Mode(**{name: getattr(mode, name) for name in MODE_FIELDS}, needs=needs, shares=shares)
        if faults := [(key, sentence(why)) for key, why in mode_faults(part, self._day_hours)]:
            return faults
        if new_days not in (None, shown_days(mode, draft.need_rows(), self._day_hours)):
            return [("days", "A mode gives its length as one of days, hours or work.")]
        return []


def _values(row: Row, prefix: str, edit: ModeEdit, mode: Mode, shown: int | None) -> dict[str, Any]:
    """The mode's own fields after the edit."""
    stored = {name: getattr(mode, name) for name in MODE_FIELDS}
    given = Mode()
    sound = assign(given, {name: value for name, value in edit.items() if name in stored}, row.problems, prefix)
    values = {name: getattr(given, name) for name in sound}
    values = stored | values | settle(values, "days", shown, {"hours": mode.hours, "work": mode.work})
    # These meant something only beside the old kind of length. A caller that clears that length by name may keep them.
    for old in (name for name in ("days", "hours", "work") if stored[name] is not None and values[name] is None):
        restated = edit.keys() if edit.get(old, 0) is None else set()
        values |= {name: None for name in {"fewest", "range"} - restated if values[name] == stored[name]}
    return values


def _amounts(
    row: Row, field: str, given: dict[int, Any], sources: dict[int, Any], model: type[Model], column: str
) -> dict[int, Any]:
    amounts = {}
    for pk, amount in given.items():
        if pk not in sources:
            row.refuse(field, f"This project has no {'pool' if model is Need else 'budget'} with the id {pk}.")
        elif amount:
            try:
                amounts[pk] = clean(model, column, amount)
            except ValidationError as error:
                row.refuse(field, f"{sources[pk]}: {error.messages[0]}")
    return amounts


def _match(row: Row, edits: list[ModeEdit], old: list[Mode]) -> list[Mode | None]:
    """The stored mode that each edit means: by id, else by name, else as the only one before and after."""
    free = {mode.pk: mode for mode in old}
    found: list[Mode | None] = [free.pop(edit.get("id") or 0, None) for edit in edits]
    by_name = {mode.name: mode for mode in free.values()}
    for place, edit in enumerate(edits):
        if edit.get("id") is None:
            only = old[0] if len(old) == len(edits) == 1 else None
            found[place] = by_name.pop(edit.get("name", "normal").strip(), only)
        elif found[place] is None:
            row.refuse(f"modes.{place}.id", f"This activity has no other mode with the id {edit['id']}.")
    return found


def _refuse_twins(row: Row, modes: list[Mode]) -> None:
    seen = set()
    for place, mode in enumerate(modes):
        if mode.name in seen:
            row.refuse(f"modes.{place}.name", f"Two modes are called “{mode.name}”.")
        seen.add(mode.name)
