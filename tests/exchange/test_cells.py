from datetime import date
from decimal import Decimal

import pytest

from projects.exchange.cells import (
    Ambiguous,
    BadCell,
    parse_duration,
    parse_links,
    parse_needs,
    parse_number,
    split_work,
)
from projects.exchange.dates import parse_date, parse_week


@pytest.mark.parametrize(
    ("text", "number"),
    [("1.234,50", "1234.5"), ("1,234.50", "1234.5"), ("1 234,5", "1234.5"), ("€ 12", "12"), ("0,125", "0.125")],
)
def test_numbers(text, number):
    assert parse_number(text) == Decimal(number)


def test_a_number_with_two_readings_needs_the_decimal_mark():
    with pytest.raises(Ambiguous):
        parse_number("1,250")
    assert (parse_number("1,250", "."), parse_number("1,250", ",")) == (1250, Decimal("1.25"))


def test_durations():
    days = {"4,5 días": 5, "2 days?": 2, "1 wk": 5, "16 hrs": 2, "17 Std.": 3, "1w 2d": 7, "2 jours": 2, "1 mon": 20}
    days |= {"0": 0, "2.5E+00": 3, "7 edays": 5, "14 fTage": 10, "PT40H0M0S": 5, "2 sem.": 10, "3 working days": 3}
    assert {text: parse_duration(text).whole_days for text in days} == days


@pytest.mark.parametrize(
    "text", ["soon", "-2", "2-3", "1/2", "1 2", "5%", "3 apples", "nan", "1e9", "10001", "9" * 5000]
)
def test_what_is_no_duration(text):
    with pytest.raises(BadCell):
        parse_duration(text)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("3, 5SS+2", [("3", "FS", 0), ("5", "SS", 2)]),
        ("14FS+3d;2ff-1 wk", [("14", "FS", 3), ("2", "FF", -5)]),
        ("3FC+1,5 días;4", [("3", "FS", 2), ("4", "FS", 0)]),
        ("3FS+1,5FF", [("3", "FS", 1), ("5", "FF", 0)]),
        ("1AA+2 Tage;2DF;3EE", [("1", "SS", 2), ("2", "SF", 0), ("3", "FF", 0)]),
        ("3-SS;3-FS=P2D;4-FS>P0D;5-FS=P-2D", [("3", "SS", 0), ("3", "FS", 2), ("4", "FS", 0), ("5", "FS", -2)]),
        ("3 4", [("3", "FS", 0), ("4", "FS", 0)]),
    ],
)
def test_predecessors(text, links):
    assert [(link.reference, link.type, link.lag.whole_days) for link in parse_links(text)] == links


def test_a_name_that_ends_like_a_link_type_is_still_a_name():
    assert [link[:2] for link in parse_links("Staff, Staff SS", {"Staff", "Sta"}.__contains__)] == [
        ("Staff", "FS"),
        ("Staff", "SS"),
    ]


@pytest.mark.parametrize(
    ("text", "needs"),
    [
        ("Fitter x2, Crane", {"Fitter": 2, "Crane": 1}),
        ("2 Fitters,3x Welder", {"Fitters": 2, "Welder": 3}),
        ("Fitter[200%],Clerk[12,5%]", {"Fitter": 2, "Clerk": 1}),
        ("Smith, J;Doe, K", {"Smith, J": 1, "Doe, K": 1}),
        ("3D printer, Fitter 2, Linux2", {"3D printer": 1, "Fitter 2": 1, "Linux2": 1}),
        ("Bay (2)", {"Bay (2)": 1}),
    ],
)
def test_needs(text, needs):
    assert {need.name: need.units for need in parse_needs(text, {"bay (2)"})} == needs


def test_a_quantity_with_a_label_is_spent():
    assert [need.spend for need in parse_needs("Sand[5 t],Travel[$1,500.00]")] == [5, 1500]


def test_spellings_of_one_date():
    spellings = ["2027-03-01", "2027/3/1 08:00", "20270301", "1.3.27", "Mon 01/03/27", "Mon 3/1/27", "46447"]
    spellings += ["March 1, 2027 8:00 AM", "01-Mar-27 A", "1. März 2027", "lun. 1er mars 2027", "1 de marzo de 2027"]
    assert {text: parse_date(text) for text in spellings} == dict.fromkeys(spellings, date(2027, 3, 1))


def test_day_and_month_are_never_guessed():
    with pytest.raises(Ambiguous):
        parse_date("01/03/2027")
    assert (parse_date("01/03/2027", "dmy").month, parse_date("01/03/2027", "mdy").month) == (3, 1)


@pytest.mark.parametrize("text", ["soon", "31/02/2027", "March", "1 March", "9999-01-01", "12", "today"])
def test_what_is_no_date(text):
    with pytest.raises(BadCell):
        parse_date(text)


def test_weeks():
    assert parse_week("Mon-Wed") == parse_week("Mo, Di, Mi") == parse_week("lun à mer") == ["mon", "tue", "wed"]
    assert parse_week("Sat-Mon") == ["mon", "sat", "sun"]
    with pytest.raises(BadCell):
        parse_week("most days")


def test_hours_and_elapsed_time_are_exact():
    hours = {"2 h": 2, "90 min": 1.5, "1:30": 1.5, "1h30": 1.5, "1 h 15 min": 1.25, "1d 2h": 9.5, "2": 15, "PT30M": 0.5}
    assert {text: parse_duration(text, day_hours=7.5).in_hours(7.5) for text in hours} == hours
    elapsed = {"3 ed": 72, "e2d": 48, "e1d 2h": 26, "36 h elapsed": 36, "2 elapsed days": 48, "1 ewk": 168}
    assert {text: parse_duration(text)[1:] for text in elapsed} == {text: (True, h) for text, h in elapsed.items()}
    assert [split_work(text) for text in ("40 h of work", "3 work days")] == [("40 h", True), ("3 work days", False)]


def test_lags_in_hours_and_elapsed_time():
    lags = [link.lag[1:] for link in parse_links("3FS+4h; 4FS+2ed; 5SS -1d 4h, 6FS +e1d")]
    assert lags == [(False, 4), (True, 48), (False, -12), (True, 24)]


@pytest.mark.parametrize(
    ("text", "need"),
    [
        ("Designer 50%", ("Designer", 1, 0.5, None)),
        ("Designer: 12,5%", ("Designer", 1, 0.125, None)),
        ("Designers x2 50%", ("Designers", 2, 1, None)),
        ("2 Designers at 25%", ("Designers", 2, 0.5, None)),
        ("Fitters x1-3", ("Fitters", 3, 3, 1)),
        ("2–4 Fitters", ("Fitters", 4, 4, 2)),
        ("20 t crane", ("20 t crane", 1, 1, None)),
        ("2,5 t forklift", ("2,5 t forklift", 1, 1, None)),
        ("2 x 20 t crane", ("20 t crane", 2, 2, None)),
        ("5 axis mill x2", ("5 axis mill", 2, 2, None)),
        ("2 turners", ("turners", 2, 2, None)),
    ],
)
def test_shares_crews_and_numbers_in_names(text, need):
    [found] = parse_needs(text)
    assert (found.name, found.units, found.share, found.fewest) == need


def test_known_names_keep_their_commas_in_a_list():
    needs = parse_needs("Smith, John x2, Crane, Doe, Jane", {"smith, john", "doe, jane"})
    assert [need.name for need in needs] == ["Smith, John", "Crane", "Doe, Jane"]


def test_dates_as_trackers_write_them():
    spellings = [
        "01/Mar/27 12:00 AM",
        "01/mars/27 7:31 PM",
        "01/3월/27 8:41 오후",
        "2027年3月1日",
        "01/mrt./27 9:10 a. m.",
    ]
    assert {parse_date(text) for text in [*spellings, "2027-03-01T16:00:00.000Z"]} == {date(2027, 3, 1)}


@pytest.mark.parametrize(("unit", "advice"), [("day", "Type working days,"), ("hour", "Type hours,")])
def test_advice_on_a_bad_duration_names_the_unit_of_a_bare_number(unit, advice):
    with pytest.raises(BadCell, match=advice):
        parse_duration("soon", unit=unit)
