"""The projects that have begun, or begin today."""

from projects.demo.notation import (
    BOOTH,
    BUYERS,
    CHECKERS,
    CONTROLS,
    DESIGNERS,
    ELECTRICIANS,
    FITTERS,
    INSPECTORS,
    MACHINISTS,
    MILLS,
    RIGGERS,
    TEST_BAY,
    WELDERS,
    Days,
    budgets,
    delivered,
    elapsed,
    hours,
    link,
    mode,
    part_time,
    phases,
    shared_by,
    takes,
    work,
)
from projects.demo.people import CONVEYOR, EMPLOYEE
from projects.portfolio.document import Progress, Project

DAIRY = "Brackenfold Dairy wash skid"


def under_way(day: Days) -> list[Project]:
    return [_dairy(day), _conveyor(day), _brewery(day)]


def _done(day: Days, first: int, last: int, *units: str) -> Progress:
    return Progress(state="done", first_day=day(first), last_day=day(last), mode="normal", units=list(units))


def _started(day: Days, first: int, *units: str) -> Progress:
    return Progress(state="started", first_day=day(first), as_of=day(0), mode="normal", units=list(units))


def _dairy(day: Days) -> Project:
    activities = phases(
        design=[
            work(1, "Survey the plant room", [], takes(1, DESIGNERS), progress=_done(day, -10, -10, "Hannah Brandt")),
            work(2, "Draw the skid layout", [1], takes(5, DESIGNERS), progress=_done(day, -9, -5, "Hannah Brandt")),
            work(
                3,
                "Order pumps and valves",
                [2],
                takes(2, BUYERS, buy=18400),
                progress=_done(day, -4, -3, "Carmen Ortega"),
            ),
            work(4, "Write the wash programs", [2], takes(8, CONTROLS), progress=_started(day, -3, "Daniel Osei")),
        ],
        build=[
            work(
                5,
                "Weld the stainless frame",
                [2],
                takes(5, WELDERS, WELDERS, buy=3900),
                progress=_started(day, -1, EMPLOYEE, "Callum Reid"),
            ),
            work(6, "Machine the pump mounts", [2], takes(3, MACHINISTS, MILLS, buy=600)),
            work(
                7,
                "Weld the hygienic pipework",
                [5],
                takes(6, WELDERS, WELDERS, range=(5, 8)),
                mode("one welder", 11, WELDERS),
                one_crew=True,
            ),
            work(8, "Mount tanks and pumps", [delivered(3, 12), 5, 6], takes(3, FITTERS, FITTERS)),
            work(
                9,
                "Build the control panel",
                [3],
                takes(6, ELECTRICIANS, buy=5200),
                mode("panel shop", 8, hire=4200, buy=5200),
            ),
            work(
                10,
                "Wire the skid",
                [8, 9],
                takes(4, ELECTRICIANS),
                mode("two electricians", 2, ELECTRICIANS, ELECTRICIANS),
            ),
            work(11, "Inspect the welds", [7], hours(3, INSPECTORS)),
            work(12, "Pickle and passivate", [11], takes(2, FITTERS)),
        ],
        delivery=[
            work(13, "Run the wet test", [4, 10, 12], takes(3, FITTERS, CONTROLS, TEST_BAY)),
            work(14, "Customer accepts the skid", [13]),
            work(15, "Install at the dairy", [link(14, lag=1)], takes(3, FITTERS, FITTERS, ELECTRICIANS)),
            work(16, "Train the operators", [15, link(4, crew="same")], hours(4, CONTROLS)),
        ],
    )
    return Project(
        name=DAIRY,
        release=day(-10),
        due=day(26),
        aim="first",
        priority=2,
        notes="The dairy stops its line for the installation, so the date matters.",
        budgets=budgets(hire=5000, buy=30000),
        activities=activities,
    )


def _conveyor(day: Days) -> Project:
    activities = phases(
        design=[
            work(1, "Measure the quay", [], takes(2, DESIGNERS), progress=_done(day, -5, -4, "Tomasz Wieczorek")),
            work(2, "Design the gantry", [1], takes(6, DESIGNERS), progress=_started(day, -3, "Tomasz Wieczorek")),
            work(3, "Check the gantry drawings", [link(2, crew="different")], hours(4, CHECKERS)),
            work(4, "Harbour approves the drawings", [link(3, lag=2)]),
            work(5, "Order belt and drives", [2], hours(6, BUYERS, buy=26500)),
        ],
        build=[
            work(6, "Cut and drill the steel", [4], takes(3, FITTERS, FITTERS, buy=14200)),
            work(
                7,
                "Weld the gantry sections",
                [link(6, "SS", 1)],
                takes(9, WELDERS, WELDERS),
                mode("whole team", 6, WELDERS, WELDERS, WELDERS),
                mode("outside fabricator", 14, hire=12500),
            ),
            work(8, "Machine the drum shafts", [4], takes(5, MACHINISTS, MILLS, buy=1800)),
            work(9, "Weld the feed hopper", [6], takes(6, WELDERS), mode("outside fabricator", 9, hire=3800)),
            work(10, "Apply the marine coating", [7, 9], takes(4, FITTERS, BOOTH, buy=2100)),
            work(11, "Coating cures", [10], elapsed(3)),
            work(12, "Build the drive cabinet", [delivered(5, 7)], takes(5, ELECTRICIANS, buy=3300)),
        ],
        delivery=[
            work(13, "Set the foundation bolts", [4], takes(3, RIGGERS, RIGGERS), not_before=day(18)),
            work(14, "Erect the gantry", [11, 13], takes(4, RIGGERS, RIGGERS, FITTERS, range=(3, 7))),
            work(15, "Fit drums and belt", [8, link(14, lag=-1)], takes(4, RIGGERS, FITTERS, FITTERS)),
            work(16, "Cable the drives", [12, 14, link(15, "FF")], takes(3, ELECTRICIANS, ELECTRICIANS)),
            work(17, "Run the load trial", [15, 16], takes(2, CONTROLS, RIGGERS)),
        ],
    )
    return Project(
        name=CONVEYOR, release=day(-5), due=day(45), budgets=budgets(hire=6000, buy=50000), activities=activities
    )


def _brewery(day: Days) -> Project:
    activities = phases(
        design=[
            work(1, "Agree the specification", [], hours(12, DESIGNERS, CONTROLS)),
            work(2, "Design the washer", [1], takes(7, DESIGNERS), mode("two designers", 4, DESIGNERS, DESIGNERS)),
            work(3, "Draw the wiring diagrams", [link(2, "SS", 2)], takes(4, CONTROLS)),
            work(4, "Order the bought-in parts", [2], hours(9, BUYERS, buy=15800)),
        ],
        build=[
            work(
                5,
                "Weld the wash cabinet",
                [2],
                takes(7, WELDERS, WELDERS, buy=4600),
                mode("one welder", 12, WELDERS, buy=4600),
            ),
            work(
                6,
                "Machine the keg clamps",
                [2],
                takes(6, MACHINISTS, MILLS, buy=1200),
                mode("machine shop", 9, hire=3400, buy=1200),
            ),
            work(7, "Weld the caustic tank", [2], takes(4, WELDERS, buy=1500)),
            work(8, "Assemble the walking beam", [delivered(4, 8), 6], shared_by(FITTERS, work=80, fewest=1, most=3)),
            work(9, "Pipe the steam and air", [5, 7], takes(4, FITTERS, WELDERS)),
            work(10, "Wire the washer", [3, 5, link(8, "FF", 1)], takes(5, ELECTRICIANS, buy=2700)),
            work(11, "Program the wash cycle", [3, link(4, project=DAIRY)], takes(5, CONTROLS, range=(4, 9))),
        ],
        delivery=[
            work(12, "Wash 200 trial kegs", [8, 9, 10, 11], takes(2, FITTERS, CONTROLS, TEST_BAY)),
            work(13, "Write the manual", [2, link(12, "FF")], part_time(6, DESIGNERS, 50), may_split=True),
            work(14, "Install at the brewery", [12], takes(2, FITTERS, ELECTRICIANS)),
            work(15, "Handed over", [13, 14]),
        ],
    )
    return Project(
        name="Hollin Brewery keg washer",
        release=day(0),
        due=day(48),
        budgets=budgets(hire=3500, buy=27000),
        activities=activities,
    )
