"""Linear programs: the relaxation, hot re-solves and certificates. HiGHS is reached only here."""
