"""One subpackage a paper: its data, simulator, studies and figures."""
