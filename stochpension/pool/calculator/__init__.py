"""The pooled fund: a deterministic calculator, vectorised over scenarios."""
