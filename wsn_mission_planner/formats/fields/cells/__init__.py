"""The text of one cell as a number."""
