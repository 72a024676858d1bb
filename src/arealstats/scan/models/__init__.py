"""Models: how a zone is scored."""
