"""What drives the scenarios, and whether their bands hold."""
