"""Array types, calendar months, recursions, forecast scores, typed results, caches and compiled kernels."""
