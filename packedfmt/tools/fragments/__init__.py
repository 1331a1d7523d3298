"""Fragment banks of the data-oriented models, as packs."""
