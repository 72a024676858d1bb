"""Columbus, with the costs of its links."""

import arealstats as ar

CITY = ar.load_example("columbus")
NB, DATA = ar.poly2nb(CITY), CITY[["CRIME", "INC"]]
COSTS = ar.nb2listw(NB, glist=ar.nbcosts(NB, DATA), style="B")
