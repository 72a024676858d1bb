"""The public tests, each a zone builder and a model handed to the engine."""
