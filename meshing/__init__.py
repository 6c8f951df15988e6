"""Gmsh meshes of the specimens."""
