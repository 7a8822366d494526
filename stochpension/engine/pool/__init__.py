"""The pooled fund, from a study to draws."""
