from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from projects import editing
from projects.access import SignedInRequest, public, signed_in
from projects.models import Activity, Organisation, Plan, PlannedActivity, Progress, Unit
from projects.personal.jobs import Job
from projects.personal.queries import jobs_of_activity
from projects.personal.time_left import time_left
from projects.portfolio.document import MAX_DAYS, MAX_WORK
from projects.portfolio.lengths import hours_text
from projects.portfolio.wording import counted
from projects.storage.reports import NO_REPORT, version_of
from projects.views.common.asking import posted_version, submitted
from projects.views.common.forms import DayField
from projects.views.common.outcomes import attempt
from projects.views.personal import pending

State = Progress.State


class ReportForm(forms.Form):
    """A button sends one of these fields alone, and the page sends all of them."""

    state = forms.ChoiceField(
        choices=[(state, label.capitalize()) for state, label in State.choices],
        required=False,
        widget=forms.RadioSelect,
    )
    first_day = DayField(label="Started on", required=False, help_text="Optional.")
    remaining_days = forms.IntegerField(
        label="Days left",
        required=False,
        min_value=0,
        max_value=MAX_DAYS,
        help_text="Days on which anyone works on it, counting today.",
    )
    remaining_hours = forms.FloatField(
        label="Or hours left", required=False, min_value=0, max_value=MAX_WORK, help_text="Counting today’s."
    )
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)
    unit = forms.IntegerField(required=False, widget=forms.HiddenInput)  # whose job the days or hours are of
    ends_part = forms.BooleanField(required=False, widget=forms.HiddenInput)  # that job ends today
    last_day = DayField(label="Finished on", required=False, help_text="Empty for today.")

    def clean(self) -> dict[str, Any]:
        report = self.cleaned_data
        if self.errors:
            return report
        if not report["state"]:
            if report["last_day"]:
                report["state"] = State.DONE
            elif (
                report["first_day"]
                or report["ends_part"]
                or (report["remaining_days"], report["remaining_hours"]) != (None, None)
            ):
                report["state"] = State.STARTED
            else:
                raise ValidationError({"state": "Say whether the work has started or is done."})
        # The page hides the fields that the chosen state has no use for, but they keep their values.
        used = {
            State.STARTED: ("first_day", "remaining_days", "remaining_hours"),
            State.DONE: ("first_day", "last_day"),
        }
        return {
            name: report[name] for name in ("state", "version", "unit", "ends_part", *used.get(report["state"], ()))
        }


@public
def progress(request: HttpRequest, pk: int) -> HttpResponseBase:
    if request.method == "POST" and not request.user.is_authenticated:
        pending.hold(request, pk, (*ReportForm.base_fields, "sender", "next"), str(Organisation.get().today()))
    return _progress(request, pk)


@signed_in
def _progress(request: SignedInRequest, pk: int) -> HttpResponse:
    activity, today = _reportable(request, pk), Organisation.get().today()
    report = Progress.objects.filter(activity=activity).select_related("reported_by").first()
    # Days left were counted from an earlier morning, so they are asked for afresh.
    initial = {name: getattr(report, name) for name in ("state", "first_day", "last_day")} if report else {}
    sent: Mapping[str, Any] | None = submitted(request)
    if (held := pending.take(request, pk)) and sent is None:
        fields, day = held
        if day == str(today):
            sent = fields
        else:
            initial = {"state": State.DONE if "last_day" in fields else State.STARTED, "last_day": day} | fields
            messages.warning(request, "You sent this report on an earlier day. Check that it still holds, and send it.")
    back = _way_back(request, activity, sent)
    form = ReportForm(sent, initial=initial | {"version": version_of(report)})
    if form.is_valid():
        values = form.cleaned_data
        job = _job_of(activity, values.pop("unit"), today)
        values |= _of_whole_activity(activity, job, values, today, ends_part=values.pop("ends_part"))
        # A page that says nothing of what it showed may not undo someone else's "done".
        if values["version"] is None and report and report.state == State.DONE and report.reported_by != request.user:
            values["version"] = NO_REPORT
        try:
            saved = editing.report_progress(request.user, activity, **values)
        except editing.Conflict as conflict:
            messages.error(request, conflict.message)
            return redirect(reverse("progress", args=[pk], query={"next": back}))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            after = ", including after the handover" if job and not job.is_last and saved.state == State.STARTED else ""
            after *= (saved.remaining_days, saved.remaining_hours) != (None, None)
            messages.success(request, f"“{activity}” is reported as {_in_words(saved)}{after}.")
            return redirect(back)
    plan, unit = Plan.published(), request.user.own_unit
    _explain_hours(form, activity)
    context = {
        "version": version_of(report),
        "activity": activity,
        "report": report,
        "form": form,
        "back": back,
        "planned": PlannedActivity.objects.filter(plan=plan, activity_id=pk).first(),
        "jobs": jobs_of_activity(plan, unit, pk) if unit else [],
    }
    return render(request, "personal/progress.html", context)


@signed_in
@require_POST
def withdraw(request: SignedInRequest, pk: int) -> HttpResponse:
    activity = _reportable(request, pk)
    done = f"Withdrew the report on “{activity}”."
    attempt(request, lambda: editing.clear_progress(request.user, activity, posted_version(request)), done)
    return redirect(_way_back(request, activity, request.POST))


def _job_of(activity: Activity, unit_id: int | None, today: date) -> Job | None:
    unit = Unit.objects.filter(pk=unit_id).first() if unit_id else None
    jobs = jobs_of_activity(Plan.published(), unit, activity.pk) if unit else []
    return next((job for job in jobs if job.last_day >= today), jobs[-1] if jobs else None)


def _of_whole_activity(
    activity: Activity, job: Job | None, values: dict[str, Any], today: date, *, ends_part: bool
) -> dict[str, float | None]:
    """What is left, if it was given in the plan's days, or in one job's hours."""
    if values["state"] != State.STARTED:
        return {}
    days, hours = 1 if ends_part else values.get("remaining_days"), values.get("remaining_hours")
    if (days is None) == (hours is None) or not (left := time_left(activity.pk, job, today)):
        return {}
    if days is not None:
        return left.as_report(left.of_days(days))
    return left.as_report(left.of_hours(hours)) if job and hours is not None else {}


def _explain_hours(form: ReportForm, activity: Activity) -> None:
    modes = activity.modes.values_list("work", "needs__share")
    if any(work is not None for work, _ in modes):
        form.fields["remaining_hours"].help_text = "The whole crew’s together, counting today’s."
    elif any(share for _, share in modes):
        form.fields["remaining_hours"].help_text = "Of the activity’s length, not of your share of it."


def _reportable(request: SignedInRequest, pk: int) -> Activity:
    """Someone else's activity looks like one that does not exist."""
    activity = get_object_or_404(Activity.objects.select_related("project"), pk=pk)
    if not editing.may_report(request.user, activity):
        raise Http404("No Activity matches the given query.")
    return activity


def _way_back(request: SignedInRequest, activity: Activity, sent: Mapping[str, Any] | None) -> str:
    asked: str = (sent or {}).get("next") or request.GET.get("next", "")
    if asked.startswith("/") and asked.isprintable() and url_has_allowed_host_and_scheme(asked, allowed_hosts=None):
        return asked
    return reverse("progress", args=[activity.pk]) if request.user.is_planner else reverse("my-schedule")


def _in_words(report: Progress) -> str:
    left = "" if report.remaining_days is None else f", with {counted(report.remaining_days, 'day')} left"
    if report.remaining_hours is not None:
        left = f", with {hours_text(report.remaining_hours)} left"
    return report.get_state_display().lower() + left
