"""Files to time courses, and results to files."""
