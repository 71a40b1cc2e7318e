from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from projects.models.accounts import User
from projects.models.base import PLAUSIBLE_DATE, Versioned, between, money_field
from projects.models.people import Pool, Unit
from projects.portfolio.document import MAX_DAYS, MAX_HOURS, MAX_NAME, MAX_NEED, MAX_PRIORITY, MAX_WORK


class Project(Versioned):
    class Aim(models.TextChoices):
        SOONEST = "soonest", "finish as soon as possible"
        CHEAPEST = "cheapest", "spend the least that is on time"
        FIRST = "first", "go first, ahead of others' due dates"
        JUST_IN_TIME = "just_in_time", "finish just in time"

    name = models.CharField(max_length=MAX_NAME, unique=True)
    release = models.DateField("earliest start", validators=PLAUSIBLE_DATE)
    due = models.DateField("due date", null=True, blank=True, validators=PLAUSIBLE_DATE)
    priority = models.PositiveIntegerField(
        default=1, validators=[MinValueValidator(1), MaxValueValidator(MAX_PRIORITY)]
    )
    archived = models.BooleanField(default=False)
    notes = models.TextField(blank=True)
    aim = models.CharField(max_length=20, choices=Aim, default=Aim.SOONEST)
    tentative = models.BooleanField(default=False)
    template = models.BooleanField(default=False)  # it is archived too, which keeps it out of every plan
    buffer = models.PositiveIntegerField(null=True, blank=True, validators=[MaxValueValidator(MAX_DAYS)])
    fee = money_field()
    late_cost = money_field("cost of a day late")

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


class BillRate(models.Model):
    """What a project is billed for an hour of work that needs this pool."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="bill_rates")
    pool = models.ForeignKey(Pool, models.CASCADE, related_name="+")
    rate = models.DecimalField(max_digits=10, decimal_places=2, validators=[MinValueValidator(0)])

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("project", "pool"), name="bill_rate_once"),)


class Budget(Versioned):
    project = models.ForeignKey(Project, models.CASCADE, related_name="budgets")
    name = models.CharField(max_length=MAX_NAME)
    amount = models.DecimalField(max_digits=14, decimal_places=2, validators=[MinValueValidator(0)])

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("project", "name"), name="budget_name"),)

    def __str__(self) -> str:
        return self.name


class Activity(Versioned):
    """Its version also covers its modes, its pins and the links into it."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="activities")
    number = models.PositiveIntegerField()  # what planners type in links; it survives reordering
    position = models.PositiveIntegerField(default=0)
    name = models.CharField(max_length=MAX_NAME)
    group = models.CharField(max_length=MAX_NAME, blank=True)
    notes = models.TextField(blank=True)
    not_before = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    pinned_day = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    pinned_mode = models.ForeignKey("Mode", models.RESTRICT, null=True, blank=True, related_name="+")
    pinned_units = models.ManyToManyField(Unit, blank=True, related_name="pinned_activities")
    source_id = models.CharField(max_length=MAX_NAME, blank=True)  # its key in the file that it came from
    due = models.DateField("due date", null=True, blank=True, validators=PLAUSIBLE_DATE)
    priority = models.PositiveIntegerField(default=1, validators=between(1, MAX_PRIORITY))
    may_split = models.BooleanField(default=False)
    one_crew = models.BooleanField(null=True, blank=True)  # null follows the organisation
    in_one_go = models.BooleanField(null=True, blank=True)  # null: if it is short
    is_span = models.BooleanField(default=False)
    spanned = models.ManyToManyField("self", symmetrical=False, blank=True, related_name="spanned_by")  # none is all

    class Meta:
        ordering = ("project_id", "position", "id")
        verbose_name_plural = "activities"
        constraints = (models.UniqueConstraint(fields=("project", "number"), name="activity_number"),)

    def __str__(self) -> str:
        return self.name


class Mode(models.Model):
    activity = models.ForeignKey(Activity, models.CASCADE, related_name="modes")
    position = models.PositiveIntegerField(default=0)
    name = models.CharField(max_length=MAX_NAME, default="normal")
    # Exactly one of the next three is set.
    days = models.PositiveIntegerField(null=True, blank=True, validators=[MaxValueValidator(MAX_DAYS)])
    hours = models.FloatField(null=True, blank=True, validators=between(0, MAX_HOURS))
    work = models.FloatField(null=True, blank=True, validators=between(0, MAX_WORK))
    fewest = models.PositiveIntegerField(null=True, blank=True, validators=between(1, MAX_NEED))
    elapsed = models.BooleanField(default=False)
    range = models.JSONField(null=True, blank=True)  # [low, high]
    cost = money_field("fixed cost")

    class Meta:
        ordering = ("position", "id")

    def __str__(self) -> str:
        return self.name


class Need(models.Model):
    mode = models.ForeignKey(Mode, models.CASCADE, related_name="needs")
    pool = models.ForeignKey(Pool, models.RESTRICT, related_name="needs")
    units = models.PositiveIntegerField(validators=[MinValueValidator(1), MaxValueValidator(MAX_NEED)])
    share = models.FloatField(null=True, blank=True, validators=between(1, 100))  # per cent of each; null is all

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("mode", "pool"), name="need_once"),)


class UnitShare(models.Model):
    """The part of a pinned unit that a mode takes, where that is not its pool's share."""

    mode = models.ForeignKey(Mode, models.CASCADE, related_name="unit_shares")
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="+")
    share = models.FloatField(validators=between(1, 100))

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("mode", "unit"), name="unit_share_once"),)


class Spend(models.Model):
    mode = models.ForeignKey(Mode, models.CASCADE, related_name="spends")
    budget = models.ForeignKey(Budget, models.RESTRICT, related_name="spends")
    amount = models.DecimalField(max_digits=14, decimal_places=2, validators=[MinValueValidator(0)])

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("mode", "budget"), name="spend_once"),)


class Precedence(models.Model):
    class Type(models.TextChoices):
        FS = "FS", "finish to start"
        SS = "SS", "start to start"
        FF = "FF", "finish to finish"
        SF = "SF", "start to finish"

    class Crew(models.TextChoices):
        SAME = "same", "the same people"
        DIFFERENT = "different", "different people"

    predecessor = models.ForeignKey(Activity, models.CASCADE, related_name="links_out")
    successor = models.ForeignKey(Activity, models.CASCADE, related_name="links_in")
    type = models.CharField(max_length=2, choices=Type, default=Type.FS)
    lag = models.IntegerField(default=0, validators=[MinValueValidator(-MAX_DAYS), MaxValueValidator(MAX_DAYS)])
    lag_hours = models.FloatField(null=True, blank=True, validators=between(-MAX_HOURS, MAX_HOURS))  # lag is then 0
    elapsed = models.BooleanField(default=False)
    crew = models.CharField(max_length=10, choices=Crew, null=True, blank=True)
    max_lag = models.IntegerField(null=True, blank=True, validators=between(-MAX_DAYS, MAX_DAYS))
    max_lag_hours = models.FloatField(null=True, blank=True, validators=between(-MAX_HOURS, MAX_HOURS))

    class Meta:
        ordering = ("id",)
        constraints = (models.UniqueConstraint(fields=("predecessor", "successor", "type"), name="precedence_once"),)


class Progress(models.Model):
    """The latest report on an activity. Its fields mean what the portfolio document's do."""

    class State(models.TextChoices):
        WAITING = "waiting", "not started"
        STARTED = "started"
        DONE = "done"

    activity = models.OneToOneField(Activity, models.CASCADE, related_name="progress")
    state = models.CharField(max_length=10, choices=State)
    first_day = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    last_day = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    remaining_days = models.PositiveIntegerField(null=True, blank=True, validators=[MaxValueValidator(MAX_DAYS)])
    remaining_hours = models.FloatField(null=True, blank=True, validators=between(0, MAX_WORK))
    as_of = models.DateField(null=True, blank=True, validators=PLAUSIBLE_DATE)
    mode = models.ForeignKey(Mode, models.RESTRICT, null=True, blank=True, related_name="+")
    units = models.ManyToManyField(Unit, blank=True, related_name="+")
    reported_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
