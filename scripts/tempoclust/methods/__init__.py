"""The estimators. They read no files and draw nothing."""
