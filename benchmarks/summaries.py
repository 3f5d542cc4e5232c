"""50,000,000 x 10 from Parquet on two Dask workers: time, and the workers' peak memory as the rows grow."""

import re
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from service.cluster import local_cluster, summarize_files
from service.numerics.inference.source import Source, fit_from

FILES, ROWS, COLUMNS = 50, 1_000_000, 10


def _write(folder: str, number: int) -> None:
    random = np.random.default_rng(number)
    x = random.standard_normal((COLUMNS, ROWS), dtype=np.float32)
    y = np.arange(1, COLUMNS + 1, dtype=np.float32) @ x + random.standard_normal(ROWS, dtype=np.float32)
    table = pa.table({"y": y.astype(float), **{f"x{index}": column.astype(float) for index, column in enumerate(x)}})
    pq.write_table(table, f"{folder}/{number:02}.parquet", use_dictionary=False)


def _peak_mebibytes() -> float:
    """Not getrusage's, which starts from the peak of the process that spawned this one."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 2**10


def main() -> None:
    from distributed import Client

    with tempfile.TemporaryDirectory() as folder, local_cluster(2) as cluster, Client(cluster) as client:
        for number in range(FILES):
            _write(folder, number)
        for pattern in ("0[0-4].parquet", "*.parquet"):
            start = time.perf_counter()
            summary = summarize_files([f"{folder}/{pattern}"], {"formula": "y ~ ."}, cluster.scheduler_address, 2)
            estimates = fit_from(None, Source(summaries=[summary])).coefficients().estimates
            seconds, peak = time.perf_counter() - start, max(client.run(_peak_mebibytes).values())
            error = np.abs(estimates - np.arange(COLUMNS + 1)).max()
            print(f"  {summary['n']:,} rows: {seconds:.1f} s; a worker's peak {peak:.0f} MiB; off by {error:.1e}")
