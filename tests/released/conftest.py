import pytest

from tests.released.kept import RELEASES


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param
