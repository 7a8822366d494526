"""Life tables, mortality models, and the paths simulated from them."""
