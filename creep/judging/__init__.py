"""How far a result can be trusted: the best estimate, the effect of each assumption, and the warnings."""
