PASSWORD = "correct-horse-9"  # Of every login that a test makes.
