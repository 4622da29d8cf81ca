"""Every kind of finding that is printed: its null on real data, and a check of its words."""
