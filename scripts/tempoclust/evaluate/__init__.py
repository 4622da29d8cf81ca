"""Measures of how far clusterings agree."""
