"""The pooled fund."""
