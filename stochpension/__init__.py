"""A Monte Carlo risk model of China's public pensions."""
