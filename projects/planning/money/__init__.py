"""What plans cost and earn: a plan's lines, caught up with what has happened, priced by a tariff and added up."""
