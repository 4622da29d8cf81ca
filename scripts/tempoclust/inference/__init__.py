"""Questions about each gene: how the conditions differ, and rhythms."""
