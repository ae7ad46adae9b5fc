"""Meshes with gmsh; mesh files through gmsh and meshio."""
