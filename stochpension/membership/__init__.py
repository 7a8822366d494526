"""A whole membership, from a file of rows."""
