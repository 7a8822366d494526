"""The accounts of all the fund's members."""
