"""Bands, tails and Monte Carlo errors. It knows nothing of pensions."""
