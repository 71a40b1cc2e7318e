from projects.demo import notation as n
from projects.portfolio.document import WEEKDAYS, Absence, Duty, NamedCalendar, Pool, Unit

EMPLOYEE = "Maya Okafor"
CONVEYOR = "Saltmarsh quay conveyor"
QUAY = NamedCalendar(
    name="Saltmarsh quay", hours={"mon": 9, "tue": 9, "wed": 9, "thu": 9, "fri": 4}, country="GB", region="SCT"
)


def pools(day: n.Days) -> list[Pool]:
    def away(first: int, last: int, note: str, hours: float | None = None) -> list[Absence]:
        return [Absence(first_day=day(first), last_day=day(last), note=note, hours=hours)]

    shared = {
        n.DESIGNERS: [
            Unit(name="Hannah Brandt", also_in=[n.CHECKERS]),
            Unit(name="Tomasz Wieczorek", absences=away(14, 18, "Holiday")),
            Unit(name="Priya Raman", week=["mon", "tue", "wed", "thu"], also_in=[n.CHECKERS]),
        ],
        n.CONTROLS: [
            Unit(name="Daniel Osei"),
            Unit(name="Ingrid Solberg", absences=away(8, 10, "Safety course"), also_in=[n.ROBOTS]),
        ],
        n.BUYERS: [Unit(name="Carmen Ortega", hours=6)],
        n.MACHINISTS: [Unit(name="Gareth Pugh"), Unit(name="Yusuf Demir", absences=away(30, 34, "Holiday"))],
        n.MILLS: [
            Unit(name="Three-axis mill", kind="machine"),
            Unit(name="Five-axis mill", kind="machine", absences=away(20, 21, "Spindle service")),
        ],
        n.WELDERS: [
            Unit(
                name=EMPLOYEE,
                email="maya@example.com",
                absences=away(2, 2, "Dentist", 4) + away(24, 26, "Holiday"),
                also_in=[n.INSPECTORS],
            ),
            Unit(name="Callum Reid", absences=away(12, 13, "Welding test"), also_in=[n.INSPECTORS]),
            Unit(name="Andrei Popescu", overtime={"sat": 6}),
            Unit(name="Noor Rahimi", reserve=True),
        ],
        n.FITTERS: [
            Unit(name="Siobhan Doyle"),
            Unit(name="Marcus Bell", absences=away(35, 44, "Parental leave")),
            Unit(name="Wei Chen"),
            Unit(name="Owen Hartley"),
            Unit(name="Amara Diallo", joins=day(15)),
        ],
        n.ELECTRICIANS: [
            Unit(name="Farid Haddad"),
            Unit(name="Lucy Thornton", week=["mon", "tue", "wed"]),
            Unit(name="Jakub Novak", also_in=[n.FITTERS]),
        ],
        n.BOOTH: [Unit(name="Spray booth", kind="machine")],
        n.TEST_BAY: [
            Unit(
                name="Wet test rig", kind="machine", week=list(WEEKDAYS), hours=24, absences=away(28, 28, "Calibration")
            )
        ],
        n.CHECKERS: [],
        n.INSPECTORS: [],
        n.ROBOTS: [],
    }
    riggers = [Unit(name=name, calendar=QUAY.name) for name in ("Sean Gallagher", "Mateo Silva")]
    return [
        *(Pool(name=name, units=units) for name, units in shared.items()),
        Pool(name=n.RIGGERS, project=CONVEYOR, units=riggers),
    ]


def duties() -> list[Duty]:
    return [
        Duty(name="Customer helpline", pool=n.CONTROLS, hours=1),
        Duty(name="Teaching the apprentices", unit=EMPLOYEE, week=["wed"], hours=2),
        Duty(name="Quotations", unit="Hannah Brandt", week=["fri"]),
        Duty(name="Site meeting", unit="Tomasz Wieczorek", week=["tue"], hours=2, project=CONVEYOR),
    ]
