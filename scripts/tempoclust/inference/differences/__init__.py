"""How conditions differ from a reference: tests, patterns and clusters of the difference."""
