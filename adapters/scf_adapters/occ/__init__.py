"""Reads CAD models with OpenCascade and turns their solids into shafts."""
