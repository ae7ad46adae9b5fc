"""Finite elements on the turned profile, with one Fourier term round the axis."""
