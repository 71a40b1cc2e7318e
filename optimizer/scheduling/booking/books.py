from typing import NamedTuple

from optimizer.scheduling.booking.counting.profile import Profile
from optimizer.scheduling.booking.naming.diary import Diary


class Books(NamedTuple):
    """What is still free in a detailed network: heads in the counted pools, and each named unit's minutes."""

    profile: Profile
    diary: Diary
