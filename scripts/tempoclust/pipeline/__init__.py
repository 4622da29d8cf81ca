"""What the Snakefile and its jobs share: the config, the paths and the steps."""
