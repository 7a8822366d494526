"""Array types, calendar months, recursions and forecast scores."""
