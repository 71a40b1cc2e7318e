"""An invented boatyard that uses every key of versions 1 and 2 of the portfolio document."""

from datetime import date, timedelta


def boatyard(monday: date):
    def day(offset):
        return str(monday + timedelta(offset))

    def work(name, days, needs, *after, **more):
        links = [link if isinstance(link, dict) else {"activity": link} for link in after]
        return {"name": name, "modes": [{"name": "normal", "days": days, "needs": needs}], "after": links, **more}

    away = [{"first_day": day(8), "last_day": day(11), "note": "Course"}]
    shipwrights = [
        {"name": "Åsa Lind", "email": "asa@example.com", "absences": away},
        {"name": "Bo Adeyemi", "week": ["mon", "tue", "thu"]},
        {"name": "Cy Moreau", "joins": day(3), "leaves": day(15)},
    ]
    planking = [
        {"name": "normal", "days": 12, "needs": {"Shipwrights": 1}, "spends": {"Cash": "120.50"}},
        {"name": "rush", "days": 6, "needs": {"Shipwrights": 2}, "spends": {"Cash": 900}},
    ]
    done = {"state": "done", "first_day": day(-7), "last_day": day(-6), "mode": "normal", "units": ["Åsa Lind"]}
    started = {"state": "started", "first_day": day(-4), "remaining_days": 2, "as_of": day(-3), "units": ["Åsa Lind"]}
    ketch = [
        work("Survey", 2, {"Shipwrights": 1}, progress=done, group="Hull", source_id="7"),
        work("Strip", 4, {"Shipwrights": 1}, "Survey", progress=started, group="Hull"),
        {"name": "Plank", "modes": planking, "after": [{"activity": "Strip"}], "notes": "Larch, not oak"},
        work("Caulk", 3, {"Shipwrights": 1}, {"activity": "Plank", "type": "SS", "lag": 4}),
        work("Inspect", 1, {"Divers": 1}, {"activity": "Caulk", "type": "FF", "lag": -1}),
        work("Launch", 1, {"Cranes": 1, "Shipwrights": 1}, "Plank", "Inspect"),
        work("Handed over", 0, {}, "Launch", number=20),
    ]
    dinghy = [
        work("Lift", 1, {"Cranes": 1}, pin={"first_day": day(1), "mode": "normal", "units": ["Derrick"]}),
        work("Varnish", 7, {"Shipwrights": 1}, "Lift", not_before=day(3), progress={"state": "waiting"}),
        work("Rig", 2, {"Shipwrights": 1}, {"activity": "Strip", "project": "Ketch", "type": "SF", "lag": 5}),
    ]
    calendar = {"holidays": [day(2)], "holiday_names": {day(2): "Regatta"}, "time_zone": "Europe/Berlin"}
    return {
        "crewplan": 1,
        "start": day(0),
        "calendar": {"week": ["mon", "tue", "wed", "thu", "fri"], "country": "DE", "region": "BY", **calendar},
        "pools": [
            {"name": "Shipwrights", "units": shipwrights},
            {"name": "Cranes", "units": [{"name": "Derrick", "kind": "machine"}]},
            {"name": "Divers", "project": "Ketch", "units": [{"name": "Di Novak"}]},
        ],
        "projects": [
            {"name": "Ketch", "release": day(-7), "due": day(14), "budgets": {"Cash": 500}, "activities": ketch},
            {"name": "Dinghy", "priority": 3, "notes": "For the club", "activities": dinghy},
            {"name": "Old punt", "archived": True, "activities": [work("Tar", 1, {})]},
        ],
    }


def boatyard_in_hours(monday: date):
    def day(offset):
        return str(monday + timedelta(offset))

    def work(name, mode, *after, **more):
        return {"name": name, "modes": [{"name": "normal", **mode}], "after": list(after), **more}

    yard = boatyard(monday) | {"crewplan": 2, "one_crew": True, "spread": 30}
    yard["calendar"] |= {"hours": 7.5, "extra_days": [day(12)]}
    yard["calendars"] = [{"name": "Loft", "hours": {"mon": 8, "tue": 8, "wed": 8, "fri": 4}, "holidays": [day(9)]}]
    dentist = {"first_day": day(1), "last_day": day(1), "hours": 2, "note": "Dentist"}
    sailmakers = [
        {"name": "Ed Okafor", "calendar": "Loft", "absences": [dentist]},
        {"name": "Flo Haddad", "hours": 6, "also_in": ["Shipwrights"]},
    ]
    yard["pools"].append({"name": "Sailmakers", "units": sailmakers})
    yard["duties"] = [
        {"name": "Slipway watch", "pool": "Sailmakers", "week": ["fri"], "hours": 1, "first_day": day(0)},
        {"name": "College", "unit": "Bo Adeyemi", "week": ["tue"], "every_weeks": 2, "first_day": day(0)},
    ]
    yard["duties"][0]["last_day"] = day(60)
    one, started = {"Sailmakers": 1}, {"state": "started", "first_day": day(-3), "remaining_hours": 3, "as_of": day(0)}
    sails = [
        work("Draw", {"hours": 10, "needs": one}, progress=started | {"units": ["Ed Okafor"]}),
        work("Cut", {"work": 30, "fewest": 1, "needs": {"Sailmakers": 2}}, {"activity": "Draw", "lag_hours": 2}),
        work("Sew", {"hours": 13.5, "range": [10, 20], "needs": one}, {"activity": "Cut"}, may_split=True),
        work("Dry", {"days": 2, "elapsed": True}, {"activity": "Sew", "lag": 1, "elapsed": True}),
        work("Check", {"hours": 2, "needs": one}, {"activity": "Sew", "crew": "different"}, due=day(18), priority=2),
        work("Oversee", {"days": 3, "needs": one, "shares": {"Sailmakers": 25}}, one_crew=False),
    ]
    yard["projects"] += [
        {"name": "Sails", "aim": "cheapest", "due": day(40), "activities": sails},
        {"name": "Yawl", "tentative": True, "activities": [work("Quote", {"days": 2, "needs": one})]},
    ]
    return yard
