"""Seeds, and the bundle of paths that calculators receive."""
