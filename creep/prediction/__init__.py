"""A creep crack growth test foretold from its specimen, material, growth law and load."""
