"""Figures of results. Nothing is fitted here."""
