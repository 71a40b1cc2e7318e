import pytest
from django.urls import reverse

from projects import editing
from projects.models import Run
from projects.views.plans.plot import plot_of
from tests.support.reading import words
from tests.support.workshop import client_of, march


def run_of(**values):
    return Run.objects.create(seconds=10, status_date=march(1), **values)


def test_optimise_queues_a_run_with_what_was_chosen(plan, client):
    data = {"seconds": "2.5", "approach": "fresh", "status_date": "2027-03-03", "publish": "on"}
    response = client.post(reverse("optimise"), data)
    run = Run.objects.first()
    assert response.url == reverse("run", args=[run.pk])
    assert (run.seconds, run.steady, run.status_date, run.publish) == (2.5, False, march(3), True)


def test_by_default_it_is_a_steady_draft_from_today(yard, client):
    client.post(reverse("optimise"), {"seconds": 1})
    run = Run.objects.get()
    assert (run.steady, run.status_date, run.publish) == (True, yard.today, False)


@pytest.mark.parametrize("bad", [{"seconds": 0}, {"seconds": "nan"}, {"seconds": 1e9}, {"status_date": "9999-01-01"}])
def test_a_bad_choice_is_refused_at_its_field(yard, client, bad):
    response = client.post(reverse("optimise"), {"seconds": 1, **bad})
    assert response.context["form"].errors.keys() == bad.keys()
    assert not Run.objects.exists()


def test_assumptions_are_shown_before_a_run_until_work_is_reported(yard, plan, read):
    assert "no work that was due" in read("optimise")
    yard.today = march(4)
    page = read("optimise")
    assert "Done Cut Pump" in page
    assert "Started Paint Gate" in page
    editing.report_progress(yard.admin, yard.activity("Cut"), "done", first_day=march(1), last_day=march(3))
    assert "Done Cut" not in read("optimise")
    assert "Done Fit Gate" in read("assumptions", status_date="2027-03-10")


def test_a_run_in_progress_shows_its_stage_progress_and_best_delay(client, read):
    run = run_of(status="scheduling", progress=0.4, best_delay=7, trace=[[0.1, 12], [3, 7]])
    page = client.get(reverse("run", args=[run.pk]), headers={"HX-Request": "true"}).text
    assert '<li aria-current="step">Stage 1' in page
    assert '<progress max="100" value="40"' in page
    assert "Total delay went from 12 to 7" in page
    assert "Least delay so far: 7 working days" in read("run", run.pk)


def test_a_failed_run_says_why(read):
    run = run_of(status="failed", message="“Weld” needs 2 of Welders, which has 1.")
    assert f"This run failed. {run.message}" in read("run", run.pk)
    assert run.message in read("plans")
    assert f"The latest run failed {run.message}" in read("home")


@pytest.mark.parametrize(("stop", "status"), [("cancel", "cancelled"), ("keep", "scheduling")])
def test_a_run_is_cancelled_or_told_to_keep_its_best(client, stop, status):
    run = run_of(status="scheduling")
    client.post(reverse("run-stop", args=[run.pk]), {"stop": stop})
    run.refresh_from_db()
    assert (run.stop, run.status) == (stop, status)


def test_a_planner_stops_what_ifs_but_not_the_runs_of_others(planner):
    real, tried, client = run_of(), run_of(what_if={"left_out": ["Gate"]}), client_of(planner)
    assert "Cancel" not in words(client.get(reverse("run", args=[real.pk])))
    assert client.post(reverse("run-stop", args=[real.pk])).status_code == 403
    client.post(reverse("run-stop", args=[tried.pk]))
    assert list(Run.objects.values_list("status", flat=True)) == ["cancelled", "queued"]


def test_the_plot_steps_down_between_round_ticks():
    plot = plot_of([[1, 38], [5, 20]], limit=10, now=8)
    assert plot.line == "M10.00 10.00H50.00V100.00H80.00"
    assert [label for label, _ in plot.delays] == ["20", "25", "30", "35", "40"]
    assert [label for label, _ in plot.seconds] == ["0 s", "2 s", "4 s", "6 s", "8 s", "10 s"]
    assert plot_of([[0, 0]], limit=0.1, now=0).line == "M0.00 100.00H0.00"
