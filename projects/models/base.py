from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from projects.portfolio.document import FIRST_DATE, LAST_DATE, MAX_AMOUNT


def between(least: float, most: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


PLAUSIBLE_DATE = [MinValueValidator(FIRST_DATE), MaxValueValidator(LAST_DATE)]
HOURS_OF_A_DAY = between(0.01, 24)  # rounded, that is a minute at least


def money_field(name: str | None = None, most: Decimal = MAX_AMOUNT) -> "models.DecimalField[Any, Decimal | None]":
    """Empty until someone types it."""
    digits = len(most.as_tuple().digits)
    return models.DecimalField(
        name, max_digits=digits, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )


class Versioned(models.Model):
    """Each edit raises the version, so that an edit based on an older one can be told from a fresh one."""

    version = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True
