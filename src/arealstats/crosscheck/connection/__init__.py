"""Reaching R, through rpy2 or Rscript."""
