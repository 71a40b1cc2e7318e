from datetime import date
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone

from projects.models.base import HOURS_OF_A_DAY, PLAUSIBLE_DATE, Versioned, between
from projects.portfolio.document import DAY_HOURS, MAX_NAME, MAX_SPREAD, WEEKDAYS


def monday_to_friday() -> list[str]:
    return list(WEEKDAYS[:5])


class Organisation(Versioned):
    """The single row of settings that the whole portfolio shares."""

    LONGEST_KEEPING = 36_500  # days

    name = models.CharField(max_length=MAX_NAME, blank=True)
    week = models.JSONField(default=monday_to_friday)
    country = models.CharField(max_length=3, blank=True)
    region = models.CharField(max_length=50, blank=True)
    time_zone = models.CharField(max_length=64, default="UTC")
    hours = models.FloatField("hours a day", default=DAY_HOURS, validators=HOURS_OF_A_DAY)
    extra_days = models.JSONField(default=list, blank=True)  # ISO dates
    one_crew = models.BooleanField(default=False)  # for activities that do not say
    spread = models.FloatField(null=True, blank=True, validators=between(0, MAX_SPREAD))
    in_one_go_hours = models.FloatField(null=True, blank=True, validators=between(0, 24))  # null is the usual
    currency = models.CharField(max_length=3, null=True, blank=True)
    has_money = models.BooleanField(default=False, editable=False)  # some rate, fee or cost is typed
    employees_see_team = models.BooleanField(default=False)
    planners_publish = models.BooleanField(default=False)
    planners_see_money = models.BooleanField(default=False)
    timesheets = models.BooleanField(default=False)
    booked_until = models.DateField(null=True, editable=False)  # timesheets of earlier days are filled from BookedHours
    keep_plans_days = models.PositiveIntegerField(null=True, blank=True, validators=between(1, LONGEST_KEEPING))
    # Counts edits to the portfolio: a plan made from a lower revision is outdated.
    revision = models.PositiveBigIntegerField(default=0, editable=False)

    @classmethod
    def get(cls) -> "Organisation":
        return cls.objects.get_or_create(pk=1)[0]

    def today(self) -> date:
        return timezone.now().astimezone(ZoneInfo(self.time_zone)).date()


class Holiday(Versioned):
    day = models.DateField(unique=True, validators=PLAUSIBLE_DATE)
    name = models.CharField(max_length=MAX_NAME, blank=True)

    class Meta:
        ordering = ("day",)

    def __str__(self) -> str:
        return self.name or str(self.day)


class NamedCalendar(Versioned):
    """Its fields mean what the portfolio document's do, with dates in ISO form."""

    name = models.CharField(max_length=MAX_NAME, unique=True)
    week = models.JSONField(default=monday_to_friday)
    hours = models.JSONField(null=True, blank=True)
    holidays = models.JSONField(default=list, blank=True)
    holiday_names = models.JSONField(default=dict, blank=True)
    extra_days = models.JSONField(default=list, blank=True)
    country = models.CharField(max_length=3, blank=True)
    region = models.CharField(max_length=50, blank=True)

    class Meta:
        ordering = ("id",)
        verbose_name = "calendar"

    def __str__(self) -> str:
        return self.name
