"""A run's typed results, their folder on disk, and the comparison of two runs."""
