import random
from decimal import Decimal

import pytest

from projects.exchange.cells import BadCell
from projects.models import Mode, Organisation, Pool, Precedence, Project, Unit
from projects.portfolio.lengths import lag_minutes, to_hours, to_minutes
from projects.views.portfolio.grid.crews import Needed, need_text
from projects.views.portfolio.grid.lengths import lag_text, length_text
from projects.views.portfolio.grid.notation import Reader, link_text, spend_text

AWKWARD = ["Cut, weld; grind", "Crew x2", "2 Fitters", "A: B", "3", "R[1]", "Straße (Süd)", "İş", "a  b", ".*", "5SS+2"]
AWKWARD += ["Half 50%", "More of the same", "A as B"]


def link(project, number, kind="FS", lag=0, **more):
    usual = {"lag": lag, "max_lag": None, "max_lag_hours": None, "lag_hours": None, "elapsed": False, "crew": None}
    return {"project": project.pk, "number": number, "type": kind, **usual, **more}


@pytest.mark.parametrize("name", AWKWARD)
def test_what_is_written_reads_back_whatever_the_name(pump, name):
    pool, fitters = Pool.objects.create(name=name), Pool.objects.get(name="Fitters")
    budget, cash = pump.budgets.create(name=name, amount=1), pump.budgets.get(name="Cash")
    other = Project.objects.create(name=name, release=pump.release)
    person = fitters.units.create(name=f"{name} II")
    reader = Reader(pump)

    for units, share in ((1, None), (3, None), (1, 25), (3, 12.5)):
        text = need_text(name, units, share)
        assert reader.needs(f"{text}, Fitters").edit["needs"] == {pool.pk: units, fitters.pk: 1}
        assert reader.needs(f"Fitters x2, {text}").edit["shares"] == {pool.pk: share, fitters.pk: None}
    assert reader.needs(f"Crane, {person} 20%").named == {person.pk}
    spends = f"{spend_text('Cash', Decimal(3))}, {spend_text(name, Decimal('1200.5'))}"
    assert reader.spends(spends) == {cash.pk: 3, budget.pk: Decimal("1200.50")}
    assert reader.after(f"{link_text(1)}, {link_text(3, name, 'SF', '-2', 'same')}, {link_text(2, lag='+4')}") == [
        link(pump, 1),
        link(other, 3, "SF", -2, crew="same"),
        link(pump, 2, lag=4),
    ]


def test_needs_may_be_spelt_in_several_ways(pump):
    reader, fitters = Reader(pump), Pool.objects.get(name="Fitters")
    for text in ("Fitters x2", "2 fitters", "Fitter[200%]", "FITTERS:2", "fitters, fitters", "Fitters×2", "Ana, ben"):
        assert reader.needs(text).edit["needs"] == {fitters.pk: 2}, text
    for text in ("Fitter 50%", "Fitters[50%]", "fitters at 50 %", "Fitters x0.5", "Ana 50%", "Fitters x2 50%"):
        assert reader.needs(text).edit["shares"] == {fitters.pk: 50}, text
    assert not reader.notes


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("3", {"days": 3}),
        ("2 wk", {"days": 10}),
        ("2 h", {"hours": 2}),
        ("1.5", {"hours": 11.25}),
        ("1,5 d", {"hours": 11.25}),
        ("90 min", {"hours": 1.5}),
        ("40 h work", {"work": 40}),
        ("2 days of work", {"work": 15}),
        ("3 ed", {"days": 3, "elapsed": True}),
        ("1.5 ed", {"hours": 36, "elapsed": True}),
        ("48 eh", {"hours": 48, "elapsed": True}),
        ("5 (4-8)", {"days": 5, "range": [4, 8]}),
        ("2 wk (1 to 3)", {"days": 10, "range": [5, 15]}),
        ("1.5 (1-2)", {"hours": 11.25, "range": [7.5, 15]}),
        ("4 h (30 min - 1 d)", {"hours": 4, "range": [0.5, 7.5]}),
        ("40 h work (30-60)", {"work": 40, "range": [30, 60]}),
        ("3 ed (2-4)", {"days": 3, "elapsed": True, "range": [2, 4]}),
    ],
)
def test_lengths_are_exact_in_the_organisations_day(pump, text, values):
    Organisation.objects.update(hours=7.5)
    assert {name: value for name, value in Reader(pump).days(text).mode.items() if value} == values


def test_any_length_or_lag_reads_back(pump):
    reader, dice = Reader(pump), random.Random(1)
    for _ in range(600):
        size, key = dice.randrange(dice.choice([5, 200, 9000])), dice.choice(["days", "hours", "work"])
        spread = dice.choice([None, sorted(round(dice.uniform(0.1, 2000), dice.randrange(5)) for _ in "ab")])
        length = size if key == "days" else to_hours(size * dice.choice([1, 15, 60]))
        mode = Mode(**{key: length}, elapsed=key != "work" and dice.random() < 0.4)
        read = reader.days(text := length_text(mode, spread)).mode
        assert read[key] is not None, text
        assert (to_minutes(read[key]), read["elapsed"], read["range"]) == (to_minutes(length), mode.elapsed, spread)

        lag = {"lag" if key == "days" else "lag_hours": dice.choice([-1, 1]) * length}
        stored = Precedence(**lag, elapsed=mode.elapsed and bool(length))
        crew = dice.choice([None, "same", "different"])
        _, read, _ = reader.after(text := f"7, {link_text(3, '', 'SS', lag_text(stored), crew)}, 12")
        again = Precedence(lag=read.get("lag", 0), lag_hours=read["lag_hours"], elapsed=read["elapsed"])
        assert (lag_minutes(again, 8), again.elapsed, read["crew"]) == (lag_minutes(stored, 8), stored.elapsed, crew), (
            text
        )


@pytest.mark.parametrize(
    "text",
    [
        "Ana",
        "Ana 50%",
        "Ana, Ben 25%",
        "Ana, Fitters 50%",
        "Ana 20%, Fitters x2, Big crane",
        "Ana as Crane",
        "Fitters x1-3 50%",
        "Ana, Fitters x0-2",
    ],
)
def test_a_crew_is_shown_as_it_was_typed(pump, text):
    Unit.objects.get(name="Ana").also_in.add(Pool.objects.get(name="Crane"))
    staff = Reader(pump).staff
    edit, named, _ = staff.read(text)
    needs = [Needed(pool, staff.pools[pool], units, edit["shares"][pool]) for pool, units in edit["needs"].items()]
    shown, pinned = staff.text(needs, edit["fewest"], sorted(named), edit["unit_shares"])
    assert (shown, set(pinned)) == (text, named)


def test_a_first_name_will_do_where_only_one_has_it(pump):
    fitters = Pool.objects.get(name="Fitters")
    zoe, *_ = (fitters.units.create(name=name) for name in ("Zoe Li", "Sam Ash", "Sam Oak"))
    assert Reader(pump).needs("zoe 50%").named == {zoe.pk}
    with pytest.raises(BadCell, match="More than one"):
        Reader(pump).needs("Sam")
    with pytest.raises(BadCell, match="Did you mean “Zoe Li”"):
        Reader(pump).needs("Zo")


def test_a_pool_comes_before_a_machine_of_its_name(pump):
    crane = Pool.objects.get(name="Crane")
    machine = crane.units.create(name="crane")
    staff = Reader(pump).staff
    assert staff.read("Crane").named == set()
    assert staff.text([Needed(crane.pk, "Crane", 1, None)], None, [machine.pk], {}) == ("Crane", [])


def test_the_only_budget_need_not_be_named(pump):
    assert Reader(pump).spends("1,200.50") == {pump.budgets.get().pk: Decimal("1200.50")}


def test_a_need_larger_than_its_pool_is_noted_and_skills_count(pump):
    reader = Reader(pump)
    reader.needs("Crane x2")
    assert reader.notes == ["“Crane” has 1 in it, so no plan can use a mode that needs 2."]
    Unit.objects.get(name="Ana").also_in.add(Pool.objects.get(name="Crane"))
    assert not Reader(pump).needs("Crane x2").notes


@pytest.mark.parametrize(
    ("column", "text", "message"),
    [
        ("days", "", "0 for a milestone"),
        ("days", "-1", "not a duration"),
        ("days", "3 (2-x)", "not a duration"),
        ("after", "Nowhere:3", "another project’s activity"),
        ("after", "1FS+50%", "not as a percentage"),
        ("after", "1, same", "after a number"),
        ("needs", "Fiters", "Did you mean “Fitters”?"),
        ("needs", "Anna", "Did you mean “Ana”?"),
        ("needs", "Fitters x99999", "“Fitters x99999” needs more than the limit"),
        ("needs", "Ana x2", "only one place"),
        ("needs", "Ana, ana", "only one place"),
        ("needs", "Ana as Crane", "“Ana” is not in a pool called “Crane”"),
        ("needs", "Fitters, Fitters 50%", "the same share"),
        ("needs", "Fitters x0-2", "smallest crew"),
        ("spends", "Gold: 3", "This project has Cash."),
        ("spends", "Cash: lots", "“lots” is not a number"),
    ],
)
def test_a_bad_cell_says_what_to_type(pump, column, text, message):
    with pytest.raises(BadCell) as refusal:
        getattr(Reader(pump), column)(text)
    assert message in str(refusal.value)


def test_another_projects_pool_is_not_offered(pump):
    Pool.objects.create(name="Divers", project=Project.objects.get(name="Quay, east")).units.create(name="Dee")
    for name in ("Divers", "Dee"):
        with pytest.raises(BadCell, match=f"no pool called “{name}”"):
            Reader(pump).needs(name)
