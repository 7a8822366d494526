"""The list of sections, and the run that takes a study through them."""
