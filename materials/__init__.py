"""Tensile and creep tests of a material, and its laws."""
