"""Prices, wages, returns and booking rates: fitted to history, and simulated."""
