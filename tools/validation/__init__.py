"""Writes docs/validation.md: python -m tools.validation"""
