"""Rhythms of a known period: tests, phases, amplitudes and their changes."""
