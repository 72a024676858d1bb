# The calls that script.R makes to spdep and smerc, in the order in which it makes them.
# What its other code computed is loaded from data/, and marked "Port by hand".
# After each change, test_port.py tells whether the answers are still R's.

from pathlib import Path

import arealstats as ar
from arealstats.migrate import load

DATA = Path(__file__).parent / "data"

grid = ar.cell2nb(3, 4)  # R line 3

lw = ar.nb2listw(grid)  # R line 4

# Port by hand: x, from R line 2: x <- c(1, 5, 2, 8, 3, 9, 4, 7, 6, 12, 10, 11) / 7
x = load(DATA / "x.csv")
print(ar.moran_test(x, lw))  # R line 5

stream = ar.RStream(1)
print(ar.moran_mc(x, lw, nsim=19, seed=stream))  # R line 7

listw = ar.nb2listw(grid, style="B")  # R line 8
# Port by hand: factor(ifelse(x > 1, "high", "low")), from R line 8: joincount.test(factor(ifelse(x > 1, "high", "low")), nb2listw(grid, style = "B"))
fx = load(DATA / "fx.parquet")
print(ar.joincount_test(fx, listw))  # R line 8

# Port by hand: cbind(sqrt(1:12), x), from R line 9: near <- knn2nb(knearneigh(cbind(sqrt(1:12), x), k = 2))
x_2 = load(DATA / "x_2.csv")
knn = ar.knearneigh(x_2, k=2)  # R line 9
near = ar.knn2nb(knn, row_names=[str(k + 1) for k in range(12)])  # R line 9

# Port by hand: grid, from R line 3: grid <- cell2nb(3, 4)
grid = load(DATA / "grid.json")
listw = ar.nb2listw(grid)  # R line 12
print(ar.geary_test(x, listw))  # R line 12

# Port by hand: lw, from R line 4: lw <- nb2listw(grid)
lw = load(DATA / "lw.json")
print(ar.lag_listw(lw, x))  # R line 14
