"""A module or folder for each subject."""
