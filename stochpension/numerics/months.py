"""Calendar months and ages, as integers."""

LIMIT_AGE = 120  # whoever is still alive dies on reaching it


def month_of(year: int, month: int = 1) -> int:
    return year * 12 + month - 1


def month_text(month: int) -> str:
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


def age_text(months: int) -> str:
    return f"{months // 12}y{months % 12}m" if months % 12 else f"{months // 12}"
