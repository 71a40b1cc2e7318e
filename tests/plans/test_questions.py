"""What-ifs, what would help most and promises, through real runs in this process."""

from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

import optimizer
from optimizer.paths import critical_paths
from projects import editing, tasks
from projects.models import Plan, Pool, Precedence, Progress, Project, Run
from projects.planning.remedies import remedies
from projects.planning.totals import totals_of
from projects.planning.what_if import WhatIf
from projects.plans.answers.promises import latest_promise
from projects.plans.answers.remedies import latest_ranking
from projects.plans.answers.what_ifs import answer_to, yardstick
from projects.plans.clashes import clashes
from projects.runs import RunRefused, answering, ask_for_help, ask_to_fit, ask_what_if, dispatch, start_run, stop_run
from projects.storage.snapshot import snapshot
from tests.api.client import Api
from tests.support.plans import make_plan
from tests.support.reading import words
from tests.support.studio import do_all_runs, do_next_run, do_next_search
from tests.support.workshop import march

HIRE = WhatIf(units={"Designers": 1})


@pytest.fixture(autouse=True)
def unlucky(monkeypatch):
    """Searches count moves, so they repeat. While this list holds True they start nothing in the first week.

    It may hold a test of the problem instead.
    """
    spell, schedule = [], optimizer.schedule

    def search(problem, search, **callbacks):
        paths = sum(critical_paths(problem))
        if spell and (spell[0] is True or spell[0](problem)):
            problem = replace(problem, activities=[replace(one, not_before=5) for one in problem.activities])
        found = schedule(problem, replace(search, seconds=None, work=200, threads=1), **callbacks)
        return replace(found, optimal=False, tpd=found.tpd + sum(critical_paths(problem)) - paths)

    monkeypatch.setattr(optimizer, "schedule", search)
    return spell


@pytest.fixture(autouse=True)
def only_hires(monkeypatch):
    """Each try that gains takes four runs."""
    monkeypatch.setattr(answering, "remedies", lambda *given: [one for one in remedies(*given) if one.units])


@pytest.fixture
def published(studio):
    return make_plan()


def tried(what_if, **search):
    run = ask_what_if(None, what_if, seconds=1, **search)
    do_all_runs()
    return Plan.objects.get(run=run)


def finishes(plan):
    return {project.name: project.last_day.day for project in plan.outcome.projects}


def overrun(studio):
    studio.today = march(3)
    editing.report_progress(studio.admin, studio.activity("Design"), state="started", remaining_days=6)


def fitted():
    flyer = Project.objects.get(name="Flyer")
    ask_to_fit(None, flyer)
    do_all_runs()
    return latest_promise(flyer)


def test_after_an_overrun_a_hire_is_compared_with_a_re_plan(studio, published, read, planner):
    overrun(studio)
    plan = tried(HIRE)
    without = yardstick(plan).plan
    assert (finishes(without), finishes(plan)) == (
        {"Site": 12, "App": 17, "Audit": 2},
        {"Site": 12, "App": 9, "Audit": 2},
    )
    page = read("plan-changes", plan.pk)
    assert "Against a re-plan of the same data without the change" in page
    assert "Days late in all 13 7 -6" in page
    assert "later" not in page
    assert "1 more in Designers 7 -6" in read("what-if")
    api = Api(planner)
    assert api.get(f"plans/{plan.pk}/comparison/")["against"] == without.pk
    assert api.get(f"runs/{plan.run_id}/")["baseline"] == without.run_id
    assert api.values("plans/", "id") == [plan.pk, published.pk]


def test_both_runs_see_the_same_data(studio, published):
    run = ask_what_if(None, HIRE, seconds=1)
    do_next_run()
    studio.edit("Code", modes=[{"days": 20}])
    make_plan()
    do_all_runs()
    assert finishes(Plan.objects.get(run=run))["App"] == 5
    assert Run.objects.get(pk=run.pk).started_from == published


def test_a_baseline_serves_again_only_for_the_same_data(studio, published):
    first = tried(HIRE).run.baseline
    assert ask_what_if(None, WhatIf(left_out=["App"]), seconds=2).baseline == first
    assert ask_what_if(None, HIRE, seconds=1, steady=False).baseline != first
    studio.edit("Code", modes=[{"days": 3}])
    assert ask_what_if(None, HIRE, seconds=1).baseline != first


@pytest.mark.parametrize(
    ("more", "sentence"),
    [
        (WhatIf(units={"Designers": 2}), "This plan has no work for 1 of the 2 more in Designers."),
        (WhatIf(units={"Designers": 1, "Coders": 1}), "This plan has no work for the 1 more in Coders."),
        (WhatIf(units={"Designers": 1}, skills={"Cy": ["Testers"]}), "This plan has no work for Cy in Testers."),
    ],
)
def test_an_unlucky_search_with_more_people_keeps_the_plan_made_with_fewer(published, unlucky, read, more, sentence):
    fewer = tried(HIRE)
    assert "no work for" not in read("plan-changes", fewer.pk)
    unlucky.append(True)
    plan = tried(more)
    assert plan.outcome.activities == fewer.outcome.activities
    page = read("plan-changes", plan.pk)
    assert (sentence in page, page.count("no work for"), plan.run.message) == (True, 1, "")


def test_a_change_that_takes_something_away_is_shown_as_found(published, unlucky):
    tried(HIRE)
    unlucky.append(True)
    assert tried(WhatIf(units={"Designers": 2, "Coders": -1})).tpd > published.tpd


def test_an_earlier_answer_shows_what_later_searches_found(published, unlucky, read, planner):
    unlucky.append(True)
    two = tried(WhatIf(units={"Designers": 2}))
    unlucky.clear()
    one = tried(HIRE)
    answer = Api(planner).get(f"runs/{two.run_id}/")["answer"]
    assert (answer["totals"]["delay"], answer["saved"]["delay"]) == (one.tpd, 3)
    assert two.tpd > one.tpd
    assert "Days of delay in all 3 0 -3" in read("plan-changes", two.pk)
    assert "2 more in Designers 0 -3 0 -3" in read("what-if")


def test_a_cut_that_does_better_by_luck_makes_no_difference(published, unlucky, read):
    unlucky.append(lambda problem: all(unit.leaves is None for pool in problem.pools for unit in pool.units))
    cut = tried(WhatIf(units={"Coders": -1}))
    assert cut.tpd < yardstick(cut).plan.tpd
    assert (answer_to(cut.run).is_clear, answer_to(cut.run).saved.delay) == (False, 0)
    assert "no clear difference" in read("plan-changes", cut.pk)


def test_an_answer_goes_stale_when_another_plan_is_published(published, read):
    plan = tried(HIRE)
    ask_for_help(None)
    assert not fitted().is_outdated
    assert not latest_ranking().is_outdated
    assert "changed since" not in read("plan-changes", plan.pk)
    make_plan()
    assert latest_promise(Project.objects.get(name="Flyer")).is_outdated
    assert latest_ranking().is_outdated
    assert "things have changed since" in read("plan-changes", plan.pk)


def test_a_hire_can_make_an_impossible_portfolio_possible(studio, read):
    Project.objects.filter(name="Audit").delete()
    studio.edit_unit("Dee", leaves=march(1).replace(month=2))
    plan = tried(HIRE)
    assert "Without the change there is no plan" in read("plan-changes", plan.pk)
    assert plan.run.baseline.culprits


def test_cancelling_ends_a_baseline_that_nothing_else_waits_for(published):
    first, second = (ask_what_if(None, what_if, seconds=1) for what_if in (HIRE, WhatIf(left_out=["App"])))
    stop_run(first, None, keep=False)
    assert dispatch.current_run() == second.baseline
    stop_run(second, None, keep=False)
    assert dispatch.current_run() is None


def test_stopping_early_gives_both_runs_the_same_time(published):
    run = ask_what_if(None, HIRE, seconds=100)
    Run.objects.filter(pk=run.baseline_id).update(status="scheduling", progress=0.2)
    stop_run(Run.objects.get(pk=run.pk), None, keep=True)
    run = Run.objects.get(pk=run.pk)
    assert (run.baseline.stop, run.status, run.seconds) == ("keep", "queued", 20)


class TestSettling:
    def searches(self):
        """In turn: "with" or "without" the change."""
        done = Run.objects.filter(purpose__in=("baseline", "search"), status="done").order_by("finished_at")
        return ["with" if run.what_if else "without" for run in done]

    def test_both_sides_take_turns_until_three_searches_of_each_have_gained_nothing(self, published):
        tried(HIRE)
        assert self.searches() == ["without", "with"] * 4
        assert Plan.objects.filter(run__purpose__in=("baseline", "search")).count() == 2

    def test_a_settled_answer_stands_until_the_limit_is_more_than_twice_as_long(self, published):
        first = tried(HIRE)
        again = ask_what_if(None, HIRE, seconds=2)
        assert (again.status, again.plan.outcome, answer_to(again).saved.delay) == ("done", first.outcome, 3)
        ask_what_if(None, HIRE, seconds=3)
        do_all_runs()
        assert self.searches()[8:] == ["with", "without", "with", "without", "with"]

    def test_the_ranking_takes_a_settled_answer_as_it_is(self, published):
        answer = answer_to(tried(HIRE).run)
        ask_for_help(None, seconds=1)
        do_all_runs()
        assert latest_ranking().best.saved == answer.saved
        assert Run.objects.filter(purpose="help", what_if={"units": {"Designers": 1}}).last().started_at is None

    def test_each_starts_from_the_others_best_plan(self, published, monkeypatch):
        given, schedule = [], optimizer.schedule

        def search(problem, search, starts, **callbacks):
            sketch = [one.name for one in problem.activities].index("Sketch")
            given.append((search.seed, {(plan[sketch].start, len(plan[sketch].stints)) for plan in starts}))
            return schedule(problem, search, starts=starts, **callbacks)

        monkeypatch.setattr(optimizer, "schedule", search)
        tried(HIRE)
        seeds, starts = zip(*given, strict=True)
        assert [{start for start, _ in plans} for plans in starts[:4]] == [set(), {3}, {0, 3}, {0, 3}]
        assert starts[3] == {(0, 1), (3, 1)}  # a newcomer keeps their work
        assert len(set(seeds[::2])) == len(set(seeds[1::2])) == 4

    def test_a_search_that_gains_is_followed_by_more(self, published, unlucky):
        unlucky.append(True)
        run = ask_what_if(None, HIRE, seconds=1)
        while len(self.searches()) < 5:
            do_next_search()
        unlucky.clear()
        do_all_runs()
        assert self.searches().count("with") == 7
        answer = answer_to(Run.objects.get(pk=run.pk))
        assert (answer.totals.delay, answer.saved.delay, answer.without.tpd) == (0, 3, published.tpd)

    @pytest.mark.parametrize(("keep", "status"), [(True, "done"), (False, "cancelled")])
    def test_it_can_be_stopped_between_searches(self, published, read, keep, status):
        run = ask_what_if(None, HIRE, seconds=1)
        do_next_search(), do_next_search()
        assert "The two take turns" in read("run", run.pk)
        stop_run(run, None, keep=keep)
        do_all_runs()
        assert (Run.objects.get(pk=run.pk).status, self.searches().count("without")) == (status, 1)

    def test_a_gain_within_the_noise_is_none(self, published, read):
        plan = tried(HIRE)
        last = Run.objects.filter(purpose="baseline").first()
        Run.objects.filter(pk=last.pk).update(totals={name: figure + 3 for name, figure in last.totals.items()})
        assert not answer_to(plan.run).is_clear
        assert "1 more in Designers 0 Same 0 Same" in read("what-if")
        assert "Days of delay in all 3 0 No clear change" in read("plan-changes", plan.pk)

    def test_what_ifs_and_the_ranking_read_the_same_plans(self, published, unlucky):
        unlucky.append(True)
        ask_for_help(None)
        do_all_runs()
        unlucky.clear()
        run = ask_what_if(None, HIRE, seconds=20)
        do_all_runs()
        answer = answer_to(Run.objects.get(pk=run.pk))
        best = latest_ranking().best
        assert (best.changes, best.totals, best.saved, answer.saved.delay) == (HIRE, answer.totals, answer.saved, 3)


class TestWhatWouldHelp:
    def test_trials_are_ranked_by_what_they_save(self, published, read, planner, monkeypatch):
        monkeypatch.setattr(answering, "remedies", remedies)
        api = Api(planner)
        api.get("what-ifs/help/", status=204)
        assert "What would help most?" in read("home")
        assert api.post("what-ifs/help/", {}, status=202)["active_run"]
        do_all_runs()
        found = api.get("what-ifs/help/")["remedies"]
        cures = {one["text"]: one["saved"] for one in found if one["what_if"].keys() & {"reserves", "overtime"}}
        assert {text: saved["days_late"] > 0 > saved["extra_hours"] for text, saved in cures.items()} == {
            "A reserve in Designers": True,
            "Overtime in Designers: 2 h on Mon to Fri": True,
            "Overtime in Coders and Designers: 2 h on Mon to Fri": True,
        }
        assert "A reserve in Designers It takes 24 more hours of reserves and overtime." in read("what-if")
        found = [one for one in found if one["text"] not in cures]
        assert [(one["text"], one["saved"]["days_late"], one["saved"]["delay"], one["is_clear"]) for one in found] == [
            ("One more in Designers", 3, 3, True),
            (f"Teach {next(iter(found[1]['what_if']['skills']))} to work in Designers", 3, 3, True),
            ("One more in Testers", 0, 0, False),
            (f"Teach {next(iter(found[3]['what_if']['skills']))} to work in Testers", 0, 0, False),
        ]
        assert "What would help most: One more in Designers" in read("home")
        assert "saves 3 late days and 3 days of delay." in read("home")
        assert "What-if" not in read("plans").partition("Each run leaves")[2]
        make_plan()
        assert "What would help most?" in read("home")

    def test_luck_is_not_taken_for_a_gain(self, published, unlucky):
        unlucky.append(True)
        ask_for_help(None)
        do_next_run()
        unlucky.clear()
        do_all_runs()
        ranking = latest_ranking()
        assert ranking.without == totals_of(published.outcome)
        assert [(one.saved.days_late, one.is_clear) for one in ranking.remedies if "One more" in one.text] == [
            (3, True),
            (0, False),
        ]

    def test_a_gain_that_todays_staff_can_keep_is_not_the_hires(self, published, unlucky):
        unlucky.append(True)
        ask_for_help(None)
        while not dispatch.current_run().what_if:
            do_next_run()
        unlucky.clear()
        do_all_runs()
        ranking = latest_ranking()
        assert ranking.without == totals_of(published.outcome)
        assert [one.saved.delay for one in ranking.remedies if "Testers" in one.text] == [0]

    def test_trials_give_way_and_are_cancelled_and_replaced_together(self, published):
        ask_for_help(None)
        do_next_run()
        trial = dispatch.current_run()
        tasks.schedule_run(trial.pk)
        real = start_run(None, seconds=1)
        assert [do_next_run(), do_next_run()] == [trial, real]
        stop_run(dispatch.current_run(), None, keep=False)
        assert dispatch.current_run() is None
        make_plan()
        for _ in range(2):
            ask_for_help(None)
        assert Run.objects.filter(purpose="help").count() == 1

    def test_the_pool_that_a_left_out_project_lacks_comes_first(self, studio, published, read):
        studio.edit_unit("Tess", leaves=march(1).replace(month=2))
        ask_for_help(None)
        do_all_runs()
        assert latest_ranking().best.text == "One more in Testers"
        assert "lets 1 more project be planned" in read("what-if")


class TestPromises:
    def test_a_tentative_project_is_in_no_run_and_no_clash(self, studio, published):
        studio.edit("Draw", modes=[{"days": 2}], pinned_day=march(1))
        assert ("Flyer" in finishes(published), clashes(published)) == (False, [])
        Project.objects.update(tentative=True)
        with pytest.raises(RunRefused, match="every project is tentative"):
            start_run(None, seconds=1)
        promise = fitted()
        assert (promise.around, promise.freely.project.last_day) == (None, march(2))

    def test_it_gives_both_dates_and_who_pays(self, published, planner):
        api, address = Api(planner), f"projects/{Project.objects.get(name='Flyer').pk}/promise/"
        assert api.post(address, {}, status=202)["freely"]["last_day"] is None
        do_all_runs()
        found = api.get(address)
        around, freely = found["around"], found["freely"]
        assert (around["last_day"], around["days_late"], around["moved"], around["payers"]) == ("2027-03-09", 6, 0, [])
        assert (freely["last_day"], found["days_sooner"], found["holds_published"]) == ("2027-03-01", 6, True)
        assert [(one["project"], one["new"]["days_late"]) for one in freely["payers"]] == [("Site", 1), ("App", 4)]
        outcome = Plan.objects.get(pk=around["plan"]).outcome
        assert not any(work.pinned or work.due for work in outcome.activities)
        assert (outcome.weighted_days_late, outcome.tpd) == (3 + 9 * 6, 3 + 6)

    def test_after_an_overrun_it_is_not_blamed_for_that(self, studio, published):
        overrun(studio)
        promise = fitted()
        assert (promise.holds_published, promise.around.moved, promise.around.project.last_day) == (False, 0, march(16))
        assert {change.shift for change in promise.freely.payers} == {1}

    def test_work_that_falls_behind_with_no_edit_is_not_held(self, studio):
        editing.report_progress(studio.admin, studio.activity("Design"), state="started")
        Progress.objects.update(as_of=None)  # as an import leaves it, so it is under way whenever it is asked about
        make_plan()
        studio.today = march(8)
        promise = fitted()
        assert (promise.holds_published, promise.around.moved) == (False, 0)

    def test_urgent_work_that_has_broken_in_keeps_its_place(self, studio, published):
        overrun(studio)
        studio.edit_project("App", priority=5, due=march(9))
        assert make_plan().outcome.activities[0].pauses
        promise = fitted()
        assert (promise.holds_published, promise.around.moved) == (True, 0)

    def test_its_own_pin_does_not_push_in(self, studio, published):
        studio.edit("Draw", pinned_day=march(2))
        around = fitted().around
        assert (around.moved, [pin.activity for pin in around.plan.outcome.broken_pins]) == (0, ["Draw"])

    def test_an_impossible_one_says_why(self, studio, published, read):
        studio.edit("Draw", modes=[{"needs": {Pool.objects.get(name="Designers").pk: 2}}])
        fitted()
        page = read("project-promise", Project.objects.get(name="Flyer").pk)
        assert page.count("It cannot be planned") == 2
        assert "Pool: Designers" in page

    def test_a_search_that_moves_other_work_is_not_believed(self, published, unlucky):
        unlucky.append(lambda problem: len(problem.projects) == 4)
        around = fitted().around
        assert (around.moved, around.project.last_day >= march(9)) == (0, True)
        assert [one.assignments for one in around.plan.outcome.activities[:-1]] == [
            one.assignments for one in published.outcome.activities
        ]

    def test_there_is_no_date_if_other_work_must_wait_for_it(self, studio, published, read):
        Precedence.objects.create(predecessor=studio.activity("Draw"), successor=studio.activity("Check"))
        promise = fitted()
        assert (promise.around.plan, bool(promise.freely.project)) == (None, True)
        page = read("project-promise", Project.objects.get(name="Flyer").pk)
        assert "It cannot be planned this way. Other work would have to move, such as “Check” (Audit)." in page

    def test_each_date_has_its_own_chance_and_the_80_per_cent_one_is_first(self, studio, published, read):
        studio.edit_project("Flyer", due=march(31))
        around = fitted().around
        odds = around.plan.outcome.odds.of("Flyer")
        safe, due, planned = around.offers
        assert [one.day for one in around.offers] == [odds.p80, march(31), march(9)]
        assert planned.chance < 0.8 <= safe.chance < due.chance
        page = read("project-promise", odds.id)
        assert f"9 Mar 2027 {planned.chance:.0%} chance The planned finish Confirm, due 9 Mar" in page

    def test_it_shows_what_the_odds_of_others_lose(self, published, read):
        lost = {one.old.name: one for one in fitted().freely.odds_lost}
        assert "Audit" not in lost
        assert lost["Site"].new.chance_on_time < lost["Site"].old.chance_on_time - 0.2
        assert "Whose odds fall Site Chance of" in read("project-promise", Project.objects.get(name="Flyer").pk)

    @pytest.mark.parametrize("name", ["around", "freely"])
    def test_confirming_gives_that_very_plan_as_a_draft(self, published, planner, name):
        fit, api = getattr(fitted(), name), Api(planner)
        offer, address = fit.offers[0], f"projects/{fit.project.id}/promise/confirm/"
        assert "not one of" in api.post(address, {"plan": fit.plan.pk, "due": "2027-09-01"}, status=409)["detail"]
        draft = Plan.objects.get(pk=api.post(address, {"plan": fit.plan.pk, "due": str(offer.day)}, status=201)["plan"])
        flyer = draft.outcome.projects[-1]
        assert (draft.outcome.activities, draft.is_what_if) == (fit.plan.outcome.activities, False)
        assert (flyer.due, flyer.days_late) == (offer.day, 0)
        assert draft.outcome.weighted_days_late == sum(one.priority * one.days_late for one in draft.outcome.projects)
        assert draft.outcome.odds.of("Flyer").chance_on_time == pytest.approx(offer.chance)
        assert Plan.published() == published
        assert draft.portfolio == snapshot()
        promised = Project.objects.get(name="Flyer").baselines.get()
        assert (promised.name, promised.last_day, promised.due) == ("Promised", flyer.last_day, offer.day)
        assert not api.get(f"plans/{draft.pk}/")["is_outdated"]

    def test_a_stale_date_is_not_confirmed(self, published, client, read):
        around = fitted().around
        make_plan()
        assert "Confirm, due" not in read("project-promise", around.project.id)
        data = {"plan": around.plan.pk, "due": around.offers[0].day}
        page = words(client.post(reverse("project-promise-confirm", args=[around.project.id]), data, follow=True))
        assert "nothing was confirmed" in page
        assert Project.objects.get(name="Flyer").tentative

    def test_only_a_tentative_project_is_fitted_or_confirmed(self, published, client):
        site = Project.objects.get(name="Site")
        assert "not a tentative" in words(client.post(reverse("project-promise", args=[site.pk]), follow=True))
        client.post(reverse("project-promise-confirm", args=[site.pk]), {"plan": published.pk, "due": "2027-04-01"})
        assert (Project.objects.get(pk=site.pk).due, dispatch.current_run()) == (march(5), None)


def test_answers_from_before_the_upgrade_are_filed_under_their_data(published):
    migration, plan = import_module("projects.migrations.0008_best_plans_known"), tried(HIRE)
    Run.objects.update(revision=None, message=migration.BORROWED)
    migration.file_earlier_answers(apps, SimpleNamespace(connection=connection))
    run = Run.objects.get(pk=plan.run_id)
    assert (run.message, run.revision, answer_to(run).saved.delay) == ("", plan.revision, 3)
