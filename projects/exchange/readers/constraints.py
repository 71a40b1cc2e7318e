"""The constraints that planning tools put on a task's dates."""

from datetime import date

from projects.exchange.notes import Notes
from projects.exchange.readers.outline.tasks import Task
from projects.exchange.words import by_word

# As MS Project numbers them.
SOON, LATE, MUST_START, MUST_FINISH, START_FROM, START_BY, FINISH_FROM, FINISH_BY = range(8)
CONSTRAINTS = by_word(
    {
        SOON: "as soon as possible, asap, none, so früh wie möglich, dès que possible, lo antes posible",
        LATE: "as late as possible, alap, so spät wie möglich, le plus tard possible, lo más tarde posible",
        MUST_START: "must start on, mso, start on, mandatory start, muss anfangen am, doit commencer le, "
        "debe comenzar el",
        MUST_FINISH: "must finish on, mfo, finish on, mandatory finish, muss enden am, doit finir le, "
        "debe finalizar el",
        START_FROM: "start no earlier than, snet, start on or after, anfang nicht früher als, "
        "début au plus tôt le, no comenzar antes del",
        START_BY: "start no later than, snlt, start on or before, anfang nicht später als, début au plus tard le, "
        "no comenzar después del",
        FINISH_FROM: "finish no earlier than, fnet, finish on or after, ende nicht früher als, fin au plus tôt le, "
        "no finalizar antes del",
        FINISH_BY: "finish no later than, fnlt, finish on or before, ende nicht später als, fin au plus tard le, "
        "no finalizar después del",
    },
    ",",
)


def pin(task: Task, day: date | None) -> None:
    if day:
        task.not_before, task.is_pinned = day, True


def constrain(task: Task, kind: int, day: date | None, notes: Notes) -> None:
    task.is_late |= kind == LATE
    if day is None:
        return
    if kind == START_FROM:
        task.not_before = max(day, task.not_before or day)
    if kind == MUST_START or (kind == MUST_FINISH and task.start and task.finish == day):
        pin(task, day if kind == MUST_START else task.start)
    elif kind in (MUST_FINISH, FINISH_FROM):
        task.finish_not_before = day
    if kind in (MUST_FINISH, FINISH_BY):
        task.deadline = min(day, task.deadline or day)
        notes.about("“Must finish on” and “finish no later than” were read as deadlines", task.name, day)
    elif kind == START_BY:
        task.start_by = day
        notes.about("“Start no later than” was read as a deadline for the finish that it gives", task.name, day)
