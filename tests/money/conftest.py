from tests.support.money import shop  # noqa: F401
from tests.views.plans.conftest import client, read  # noqa: F401
