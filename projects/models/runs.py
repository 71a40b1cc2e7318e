from django.db import models

from projects.models.accounts import User


class Run(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        SCHEDULING = "scheduling"
        ASSIGNING = "assigning"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    class Method(models.TextChoices):
        TUNED = "tuned"
        PUBLISHED = "published"

    class Stop(models.TextChoices):
        CANCEL = "cancel"
        KEEP = "keep", "stop and keep the best"

    class Purpose(models.TextChoices):
        """Of a run that Crewplan starts in order to answer a question."""

        BASELINE = "baseline"  # today's data without the change
        SEARCH = "search"  # one of a what-if's searches, before the last
        HELP = "help"  # one of the trials of what would help most
        HELD = "held"  # the plan round which a tentative project is fitted
        FIT_AROUND = "fit_around"  # a tentative project, moving nothing else
        FIT_FREELY = "fit_freely"

    ACTIVE = (Status.QUEUED, Status.SCHEDULING, Status.ASSIGNING)

    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    seconds = models.FloatField()
    seed = models.PositiveIntegerField(default=1)
    method = models.CharField(max_length=10, choices=Method, default=Method.TUNED)
    steady = models.BooleanField(default=True)
    publish = models.BooleanField(default=False)
    status_date = models.DateField()
    what_if = models.JSONField(null=True, blank=True)  # the changes tried; null for a real run
    nightly = models.BooleanField(default=False)
    moves = models.JSONField(default=list)  # made by hand, each a plans.moves.Kept; publishing its plan pins them
    draft = models.PositiveBigIntegerField(null=True)  # the plan that it goes on from, which may be discarded later
    purpose = models.CharField(max_length=10, choices=Purpose, blank=True)
    # The run whose copy of the portfolio this one changes, and with whose plan it is compared.
    baseline = models.ForeignKey("self", models.SET_NULL, null=True, related_name="trials")
    started_from = models.ForeignKey("Plan", models.SET_NULL, null=True, related_name="+")  # the plan then published
    totals = models.JSONField(null=True)  # of a what-if's plan, a planning.totals.Totals, which spares reading the plan
    revision = models.PositiveBigIntegerField(null=True)  # of the data that a what-if has copied

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    stop = models.CharField(max_length=10, choices=Stop, blank=True)
    progress = models.FloatField(default=0)  # 0 to 1
    best_delay = models.IntegerField(null=True)
    trace = models.JSONField(default=list)  # [seconds, delay] at each improvement
    message = models.TextField(blank=True)  # why it failed, or why it was not published
    culprits = models.JSONField(default=list)  # of a failure: what must be changed, each an outcome.Culprit
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    islands_used = models.PositiveIntegerField(default=0)  # how many workers' searches reached stage 2

    attempt = models.PositiveIntegerField(default=0)  # rises with each claim, which shuts out the previous holder
    losses = models.PositiveIntegerField(default=0)  # how often its worker vanished
    heartbeat_at = models.DateTimeField(null=True)  # of stage 2; null while no task holds it
    waiting_since = models.DateTimeField(null=True)  # for a worker, once it is this run's turn

    class Meta:
        ordering = ("-id",)
        indexes = (models.Index(fields=("status",), name="run_by_status"),)

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in self.ACTIVE


class RunInput(models.Model):
    """What an active run works from, frozen when it starts so that every task sees the same whatever is edited."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    portfolio = models.BinaryField()
    revision = models.PositiveBigIntegerField()
    left_out = models.JSONField(default=list)  # the impossible projects, each an outcome.LeftOut
    published = models.ForeignKey("Plan", models.PROTECT, null=True, related_name="+")


class Island(models.Model):
    """One worker's share of an active run's stage 1."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="islands")
    number = models.PositiveIntegerField()
    heartbeat_at = models.DateTimeField(null=True)  # null until a task claims it
    finished = models.BooleanField(default=False)
    schedule = models.BinaryField(null=True)  # its best so far, which outlives its worker
    failure = models.TextField(blank=True)

    class Meta:
        ordering = ("number",)
