"""Coordinates, distances and nearest neighbours, on the plane and on the earth."""
