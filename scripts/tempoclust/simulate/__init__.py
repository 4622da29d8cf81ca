"""Data with planted truth."""
