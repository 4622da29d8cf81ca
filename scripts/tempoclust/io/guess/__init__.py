"""Propose a sample sheet from the names of samples and files, and from the files' metadata."""
