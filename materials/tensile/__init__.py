"""A tensile test: its curve, its properties, and the Ramberg-Osgood fits A to E."""
