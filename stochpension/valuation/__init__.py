"""The schemes' liabilities and fiscal burdens."""
