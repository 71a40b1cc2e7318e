"""What stage 1 pays for things other than delay, in days of delay at priority 1.

They are multiples of a power of two, so they add up without rounding.
"""

HANDOVER_PRICE = 7 / 16  # just under half a day, so that two handovers which gain a day are no tie
PAUSE_PRICE = 1 / 2  # when started work gives way to a pin, so that the pin takes someone who is free if it can

# A steady re-plan's changes.
MODE_PRICE = 1 / 4
DATE_PRICE = 1 / 16
CREW_PRICE = 1 / 32
HOUR_PRICE = 1 / 64

# What is worth more than any delay, and less than a day late: times the sum of the projects' priorities.
BREAK_STAKE = 64  # started work giving way to urgent work
MOST_BREAK = 4  # each day given up adds a quarter, to this many times, so that work in no hurry does not slip in
THRIFT_STAKE = 64  # the smallest saving that a thrifty project can make
HIGHEST_PRICE = 2.0**19
