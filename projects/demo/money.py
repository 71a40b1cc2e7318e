"""What the firm pays and charges. One order is billed by the hour, and one was quoted too low."""

from decimal import Decimal

from projects.demo import notation as n
from projects.demo.people import CONVEYOR
from projects.demo.under_way import DAIRY
from projects.portfolio.document import Portfolio

# What an hour costs, and what it is billed at.
POOLS = {
    n.DESIGNERS: (52, 95),
    n.CONTROLS: (56, 105),
    n.BUYERS: (34, 60),
    n.MACHINISTS: (38, 70),
    n.MILLS: (28, 55),
    n.WELDERS: (39, 72),
    n.FITTERS: (36, 68),
    n.ELECTRICIANS: (41, 75),
    n.BOOTH: (18, 35),
    n.TEST_BAY: (6, 14),
    n.RIGGERS: (44, 80),
}
RATES = {"Hannah Brandt": 61, "Amara Diallo": 29, "Noor Rahimi": 64, "Five-axis mill": 46}
OVERTIME_RATES = {"Andrei Popescu": "58.50"}
FEES = {
    DAIRY: 68_500,
    CONVEYOR: 82_000,
    "Hollin Brewery keg washer": 71_000,
    "Wendle Water dosing plant": 96_000,
    "Tarn Mill palletiser": 104_000,
    "Penny Loaf cooling spiral": 52_500,
    "Standard belt conveyor": 11_500,
}


def add_money(firm: Portfolio) -> None:
    firm.currency = "GBP"
    for pool in firm.pools:
        if pool.name in POOLS:
            pool.rate, pool.bill_rate = map(Decimal, POOLS[pool.name])
        for unit in pool.units:
            unit.rate = Decimal(RATES[unit.name]) if unit.name in RATES else None
            unit.overtime_rate = Decimal(OVERTIME_RATES[unit.name]) if unit.name in OVERTIME_RATES else None
    for project in firm.projects:
        project.fee = Decimal(FEES[project.name]) if project.name in FEES else None
        for mode in (mode for activity in project.activities for mode in activity.modes if mode.spends):
            mode.cost = sum(mode.spends.values(), Decimal(0))
