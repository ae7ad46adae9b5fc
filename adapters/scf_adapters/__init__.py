"""Everything foreign to the core: OpenCascade, gmsh, meshio, CalculiX, Dask. Not a public API."""
