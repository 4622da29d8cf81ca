"""All that relies on Snakemake's internals. An attribute that has moved fails loudly."""
