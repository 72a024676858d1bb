"""The rules by which R code becomes Python. `expressions` and `statements` choose among them."""
