"""GO annotations and gene symbols of model organisms, from their providers."""
