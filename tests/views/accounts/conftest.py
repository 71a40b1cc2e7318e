from tests.views.personal.conftest import ada, workshop  # noqa: F401
