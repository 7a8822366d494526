"""Blocks of scenarios through joblib, with checkpoints and a cluster. It knows nothing of pensions."""
