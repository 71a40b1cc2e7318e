from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower

from projects.models.accounts import User
from projects.models.base import HOURS_OF_A_DAY, PLAUSIBLE_DATE, Versioned, between, money_field
from projects.models.calendar import NamedCalendar
from projects.portfolio.document import MAX_EVERY_WEEKS, MAX_NAME, MAX_RATE


class Pool(Versioned):
    name = models.CharField(max_length=MAX_NAME)
    project = models.ForeignKey("Project", models.CASCADE, null=True, blank=True, related_name="pools")
    rate = money_field("cost rate", MAX_RATE)
    bill_rate = money_field(most=MAX_RATE)

    class Meta:
        ordering = ("name",)
        constraints = (
            models.UniqueConstraint(
                Lower("name"), name="pool_name", violation_error_message="There is already a pool with this name."
            ),
        )

    def __str__(self) -> str:
        return self.name


class Unit(Versioned):
    class Kind(models.TextChoices):
        PERSON = "person"
        MACHINE = "machine"

    pool = models.ForeignKey(Pool, models.CASCADE, related_name="units")
    name = models.CharField(max_length=MAX_NAME, unique=True)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.PERSON)
    email = models.EmailField("e-mail", blank=True)  # where an invitation goes
    user = models.OneToOneField(User, models.SET_NULL, null=True, blank=True, related_name="unit")
    week = models.JSONField(null=True, blank=True)  # null follows the organisation's
    joins = models.DateField("first day", null=True, blank=True, validators=PLAUSIBLE_DATE)
    leaves = models.DateField("last day", null=True, blank=True, validators=PLAUSIBLE_DATE)
    calendar = models.ForeignKey(NamedCalendar, models.RESTRICT, null=True, blank=True, related_name="units")
    hours = models.JSONField(null=True, blank=True)  # a number, or numbers by weekday
    also_in = models.ManyToManyField(Pool, blank=True, related_name="also")
    reserve = models.BooleanField(default=False)
    overtime = models.JSONField(default=dict, blank=True)  # hours by weekday
    rate = money_field("cost rate", MAX_RATE)
    bill_rate = money_field(most=MAX_RATE)
    overtime_rate = money_field(most=MAX_RATE)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


class Absence(Versioned):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="absences")
    first_day = models.DateField(validators=PLAUSIBLE_DATE)
    last_day = models.DateField(validators=PLAUSIBLE_DATE)
    note = models.CharField(max_length=MAX_NAME, blank=True)
    hours = models.FloatField(null=True, blank=True, validators=HOURS_OF_A_DAY)  # missed each day; null is all

    class Meta:
        ordering = ("first_day", "id")
        constraints = (
            models.CheckConstraint(
                condition=Q(first_day__lte=F("last_day")),
                name="absence_days_in_order",
                violation_error_message="The last day is before the first.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.first_day} to {self.last_day}"


class Duty(Versioned):
    name = models.CharField(max_length=MAX_NAME)
    unit = models.ForeignKey(Unit, models.CASCADE, null=True, blank=True, related_name="duties")
    pool = models.ForeignKey(Pool, models.CASCADE, null=True, blank=True, related_name="duties")
    week = models.JSONField(null=True, blank=True)  # null is every day
    hours = models.FloatField(null=True, blank=True, validators=HOURS_OF_A_DAY)  # null is all
    first_day = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    last_day = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    every_weeks = models.PositiveIntegerField(default=1, validators=between(1, MAX_EVERY_WEEKS))
    project = models.ForeignKey("Project", models.CASCADE, null=True, blank=True, related_name="duties")

    class Meta:
        ordering = ("id",)
        verbose_name_plural = "duties"
        constraints = (
            models.CheckConstraint(
                condition=Q(unit=None, pool__isnull=False) | Q(unit__isnull=False, pool=None),
                name="duty_has_one_holder",
                violation_error_message="A duty is either one person's or a pool's.",
            ),
        )

    def __str__(self) -> str:
        return self.name
