"""From a sample sheet, given or proposed, to the design."""
