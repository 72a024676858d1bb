"""Writing results, and putting them on a frame."""
