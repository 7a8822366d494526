"""From a study to draws: prepare the models and members, then run blocks of scenarios."""
