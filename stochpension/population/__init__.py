"""The population by age, sex and area: its model, and its projection."""
