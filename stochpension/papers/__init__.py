"""Published figures beside the calculators' own. A paper's conventions are adapters here, and never enter the core."""
