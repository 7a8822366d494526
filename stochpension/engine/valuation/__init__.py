"""The seven valuations, from a study to draws."""
