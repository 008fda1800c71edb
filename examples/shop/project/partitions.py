"""Prices orders in partitions on a Dask cluster: ``python partitions.py``.

The cluster here is local. For one of many machines, install aplrt and this package on each.
"""

import dask.array as da
import numpy as np
from dask.distributed import Client, LocalCluster
from shop import pricing


def main() -> None:
    quantities = da.arange(1, 100_001, chunks=10_000)
    cluster = LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster):
        costs = quantities.map_blocks(pricing.Cost, ["bolt"], meta=np.array([], float))
        print(f"{costs.sum().compute():,.2f}")


if __name__ == "__main__":
    main()
