"""Kt formulas."""
