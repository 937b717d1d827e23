"""The journal: what has been planned and read, kept on disk."""
