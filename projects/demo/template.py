"""The firm's repeat product, from which orders are made."""

from projects.demo import notation as n
from projects.demo.notation import budgets, delivered, hours, link, phases, shared_by, takes, work
from projects.portfolio.document import Project


def standard_order(day: n.Days) -> Project:
    activities = phases(
        design=[
            work(1, "Adapt the drawings", [], hours(12, n.DESIGNERS)),
            work(2, "Check the drawings", [link(1, crew="different")], hours(2, n.CHECKERS)),
            work(3, "Order the belt and motor", [2], hours(2, n.BUYERS, buy=3400)),
        ],
        build=[
            work(4, "Weld the frame", [2], takes(2, n.WELDERS, buy=900)),
            work(5, "Assemble the conveyor", [delivered(3, 7), 4], shared_by(n.FITTERS, work=32, fewest=1, most=2)),
            work(6, "Wire and test it", [5], takes(1, n.ELECTRICIANS)),
        ],
    )
    return Project(
        name="Standard belt conveyor",
        release=day(0),
        due=day(25),
        template=True,
        notes="Size 1 is ten metres of belt.",
        budgets=budgets(hire=0, buy=4800),
        activities=activities,
    )
