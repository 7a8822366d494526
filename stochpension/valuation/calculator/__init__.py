"""Liabilities and fiscal burdens on the parallelogram framework of Yang (2018): deterministic calculators."""
