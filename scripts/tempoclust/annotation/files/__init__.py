"""Readers of gene sets and ontologies."""
