"""Normalising and filtering."""
