"""The catalogue of cross-check cases, R's recorded answers, and the studies behind the docs."""
