"""What genes do: gene sets, organisms, and enrichment."""
