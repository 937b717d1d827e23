"""The search's tables, and how they are edited and restored."""
