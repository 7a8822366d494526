"""The law as dated data, and the published figures that the defaults rest on."""
