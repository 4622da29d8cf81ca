"""The tempoclust command: arguments to a config, then the packaged workflow."""
