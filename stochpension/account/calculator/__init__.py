"""The individual account: a deterministic calculator, vectorised over scenarios and divisors."""
