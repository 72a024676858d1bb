"""The command that shows what the library does, on an example."""

from pathlib import Path
from typing import Annotated

import arealstats as ar
from arealstats.cli import options as o
from arealstats.cli.outputs import say_read
from arealstats.core.account import account
from arealstats.core.errors import InputError


def demo(
    output: Annotated[Path, o.option("Where to save the map.", "--output", "-o")] = Path(
        "arealstats-demo.png"
    ),
) -> None:
    """Analyse sudden infant deaths in North Carolina: print tests and clusters, and save a map."""
    from matplotlib.figure import Figure

    from arealstats.core.files import check_output, replacing

    if check_output(output).suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"cannot write {output}: the name must end in .png, .pdf or .svg")
    print(
        "Sudden infant deaths in North Carolina, 1974-78.\n",
        flush=True,
    )
    counties = ar.load_example("sids2").set_index("NAME")
    rate = counties.SID74 / counties.BIR74
    nb = ar.poly2nb(counties)
    listw = ar.nb2listw(nb)
    print(
        nb,
        ar.moran_test(rate, listw),
        ar.moran_mc(rate, listw, 999, seed=42),
        ar.geary_test(rate, listw),
        sep="\n",
        flush=True,
    )
    found = ar.scan_test(counties, counties.SID74, counties.BIR74, nsim=999, longlat=True, seed=42)
    print(f"\n{found}\n")
    for number, cluster in enumerate(found.clusters, start=1):
        names = ", ".join(map(str, cluster.ids))
        print(f"cluster {number} (LLR {cluster.loglikrat:.8f}): {names}")
    figure = Figure((11, 2.9), layout="constrained")
    left, right = figure.subplots(1, 2)
    ar.plot_choropleth(counties, 1000 * rate, label="", cmap="RdBu_r", ax=left).set_title(
        "Sudden infant deaths per 1,000 births"
    )
    ar.plot_clusters(found, ax=right).set_title("Circular scan clusters")
    with replacing(output) as draft:
        figure.savefig(draft, dpi=110)
    say_read(account(len(counties), counties.SID74.sum(), counties.BIR74.sum()))
    print(f"\nSaved the map as {output}")
