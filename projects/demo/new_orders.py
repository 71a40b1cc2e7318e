"""The projects that are still to begin. They compete with the others for the welders."""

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
    ROBOTS,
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
    within,
    work,
)
from projects.portfolio.document import Project


def new_orders(day: Days) -> list[Project]:
    return [_dosing(day), _palletiser(day), _mixer(day)]


def _dosing(day: Days) -> Project:
    activities = phases(
        design=[
            work(1, "Size the dosing pumps", [], takes(3, DESIGNERS)),
            work(2, "Hold the hazard review", [1], hours(4, DESIGNERS, CONTROLS)),
            work(3, "Detail the bund and pipework", [2], takes(5, DESIGNERS)),
            work(4, "Check the pipework drawings", [link(3, crew="different")], hours(2, CHECKERS)),
            work(
                5,
                "Order pumps and analysers",
                [2],
                takes(2, BUYERS, buy=31000),
                mode("express freight", 1, BUYERS, buy=33500),
            ),
            work(6, "Design frozen", [4, 5], due=day(16)),
        ],
        build=[
            work(
                7, "Weld the bund", [6], takes(5, WELDERS, WELDERS, buy=5100), mode("outside fabricator", 10, hire=7200)
            ),
            work(8, "Line the bund", [7], takes(2, FITTERS, BOOTH, buy=1900), in_one_go=True),
            work(9, "Lining cures", [8], elapsed(2)),
            work(10, "Machine the injection lances", [6], takes(4, MACHINISTS, MILLS, buy=2300)),
            work(
                11,
                "Build the pump sets",
                [delivered(5, 14), 9],
                takes(6, FITTERS, FITTERS),
                mode("three fitters", 4, FITTERS, FITTERS, FITTERS),
            ),
            work(12, "Build the telemetry panel", [6], takes(7, ELECTRICIANS, buy=6400)),
            work(13, "Configure the telemetry", [link(12, "SS", 3)], takes(6, CONTROLS, range=(4, 10))),
            work(14, "Answer the client’s engineer", [], part_time(0, DESIGNERS, 20), spans=range(7, 14)),
        ],
        delivery=[
            work(15, "Pressure-test the lines", [10, 11], takes(2, FITTERS, TEST_BAY)),
            work(16, "Soak-test the pump sets", [15], hours(48, TEST_BAY)),
            work(17, "Witness test with the client", [12, 13, 16], takes(2, CONTROLS, DESIGNERS, TEST_BAY)),
            work(18, "Install at the works", [17], takes(4, FITTERS, FITTERS, ELECTRICIANS)),
            work(19, "Commission on live flow", [18, link(13, crew="same")], takes(3, CONTROLS, range=(2, 6))),
        ],
    )
    return Project(
        name="Wendle Water dosing plant",
        release=day(2),
        due=day(50),
        priority=3,
        notes="The contract has a penalty for each week of lateness.",
        budgets=budgets(hire=5000, buy=48000),
        activities=activities,
    )


def _palletiser(day: Days) -> Project:
    activities = phases(
        design=[
            work(1, "Simulate the cell", [], takes(4, ROBOTS)),
            work(2, "Design the bag gripper", [link(1, "SS", 1)], takes(6, DESIGNERS)),
            work(3, "Assess the guarding", [1], takes(2, DESIGNERS)),
            work(4, "Order the robot", [1], hours(2, BUYERS, buy=42000)),
            work(5, "Robot arrives", [delivered(4, 21)]),
        ],
        build=[
            work(
                6,
                "Machine the gripper fingers",
                [2],
                takes(8, MACHINISTS, MILLS, buy=1600),
                mode("both mills", 4, MACHINISTS, MACHINISTS, MILLS, MILLS, buy=1600),
            ),
            work(7, "Weld the robot plinth", [3], takes(4, WELDERS, buy=1300)),
            work(
                8,
                "Weld the pallet magazine",
                [3],
                takes(6, WELDERS, WELDERS, buy=2800),
                mode("outside fabricator", 11, hire=6900),
            ),
            work(9, "Paint plinth and magazine", [7, 8], takes(2, FITTERS, BOOTH, buy=500)),
            work(10, "Assemble the gripper", [6], takes(3, FITTERS)),
            work(11, "Erect the cell", [5, 9, 10], takes(4, FITTERS, FITTERS)),
            work(12, "Wire the safety circuits", [link(11, "SS", 2)], takes(4, ELECTRICIANS, ELECTRICIANS, buy=3800)),
        ],
        delivery=[
            work(13, "Teach the stacking patterns", [11, 12], takes(5, ROBOTS), mode("robot integrator", 3, hire=4500)),
            work(14, "Move the cell to the mill", [13], takes(3, FITTERS, FITTERS, ELECTRICIANS)),
            work(15, "Attend the first shifts", [14, link(14, "SF", 5)], part_time(4, ROBOTS, 50)),
        ],
    )
    return Project(
        name="Tarn Mill palletiser",
        release=day(5),
        due=day(65),
        aim="just_in_time",
        buffer=5,
        notes="The mill has no room for it any sooner.",
        budgets=budgets(hire=5000, buy=54000),
        activities=activities,
    )


def _mixer(day: Days) -> Project:
    activities = phases(
        survey=[
            work(1, "Mixer arrives", []),
            work(2, "Strip the mixer", [1], takes(3, FITTERS, FITTERS), mode("one fitter", 5, FITTERS)),
            work(3, "Crack-test the trough", [2], hours(5, INSPECTORS)),
            work(4, "Report on the wear", [3], takes(2, DESIGNERS)),
            work(5, "Order bearings and seals", [link(4, lag=2)], hours(2, BUYERS, buy=4300)),
        ],
        repair=[
            work(
                6,
                "Reline the trough",
                [4],
                takes(8, WELDERS, buy=3600),
                mode("two welders", 5, WELDERS, WELDERS, buy=3600),
            ),
            work(7, "Hard-face the ribbons", [4], takes(5, WELDERS, buy=900), mode("specialist", 8, hire=2900)),
            work(8, "Machine a new shaft", [4], takes(4, MACHINISTS, MILLS, buy=1400)),
            work(
                9,
                "Rebuild the gearbox",
                [delivered(5, 6)],
                takes(4, FITTERS),
                mode("exchange unit", 1, FITTERS, buy=5200),
            ),
            work(10, "Renew the starter panel", [5], takes(4, ELECTRICIANS, buy=2200)),
            work(11, "Blast and repaint", [within(6, 3)], takes(3, FITTERS, BOOTH, buy=700)),
            work(12, "Reassemble the mixer", [7, 8, 9, 11], shared_by(FITTERS, work=64, fewest=2, most=3)),
        ],
        delivery=[
            work(13, "Balance and run in", [10, 12], takes(2, FITTERS, TEST_BAY)),
            work(14, "Crate for shipping", [13], hours(5, FITTERS)),
            work(15, "Dispatched", [14]),
        ],
    )
    return Project(
        name="Orchard Foods mixer overhaul",
        release=day(8),
        due=day(75),
        aim="cheapest",
        notes="A fixed price and no hurry, so it is planned to spend the least.",
        budgets=budgets(hire=3000, buy=15000),
        activities=activities,
    )
