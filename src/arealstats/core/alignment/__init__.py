"""The areas' ids, and matching labelled data to them."""
