"""Divisors, reforms and stresses, for the members' accounts."""
