"""Seeds, and the fitted world that every subject draws from."""
