"""Times the package beside the command, zstd and Parquet.

    python benchmark.py HUFF flights.csv LARGE_FILE

It needs pandas, pyarrow and zstandard. Each figure is the best of several runs, taken in turns.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import zstandard

import huf

ROUNDS = 7
COLUMNS = ["carrier", "distance"]


def processor_time() -> float:
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def compare(title: str, jobs: dict[str, Callable[[], object]]) -> None:
    """Prints each job's times, and how many times as fast the first one is."""
    runs: dict[str, list[tuple[float, float]]] = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            clock, processor = time.perf_counter(), processor_time()
            job()
            runs[name].append((time.perf_counter() - clock, processor_time() - processor))
    best = [[min(column) for column in zip(*times, strict=True)] for times in runs.values()]
    print(title)
    for name, (clock, processor) in zip(jobs, best, strict=True):
        ratios = f"{clock / best[0][0]:5.2f}x by the clock, {processor / best[0][1]:5.2f}x in CPU time"
        print(f"  {name:16} {clock * 1e3:7.0f} ms {processor * 1e3:7.0f} ms CPU  {ratios}", flush=True)


def beside_the_command(huff: str, large: Path, scratch: Path) -> None:
    data, packed = large.read_bytes(), scratch / "large.huf"
    packed.write_bytes(huf.compress(data))

    def command(*arguments: str | Path) -> None:
        subprocess.run([huff, *arguments], stdout=subprocess.DEVNULL, check=True)

    def read() -> None:
        with huf.open(packed) as file:
            while file.read(1 << 20):
                pass

    compare(
        "Compressing", {"huf.compress": lambda: huf.compress(data), "huff -c": lambda: command("-c", large)}
    )
    compare("Reading", {"huf.open": read, "huff -dc": lambda: command("-dc", packed)})

    def threads(count: int) -> None:
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(lambda half: huf.compress(half, threads=1), halves))

    halves = [data[: len(data) // 2], bytearray(data[: len(data) // 2])]
    compare("Two buffers", {"two threads": lambda: threads(2), "one thread": lambda: threads(1)})


def with_pandas(table: Path, scratch: Path) -> None:
    packed, zst, parquet = (scratch / f"table.{suffix}" for suffix in ("csv.huf", "csv.zst", "parquet"))
    packed.write_bytes(huf.compress(table.read_bytes()))
    zst.write_bytes(zstandard.compress(table.read_bytes(), 3))
    pd.read_csv(table).to_parquet(parquet)
    whole = {
        ".huf": lambda: pd.read_csv(f"huf://{packed}"),
        ".zst": lambda: pd.read_csv(zst),
        "Parquet": lambda: pd.read_parquet(parquet),
    }
    compare("pandas, all columns", whole)
    two = {
        ".huf": lambda: pd.read_csv(huf.open(packed, columns=COLUMNS)),
        ".zst": lambda: pd.read_csv(zst, usecols=COLUMNS),
        "Parquet": lambda: pd.read_parquet(parquet, columns=COLUMNS),
    }
    compare("pandas, two columns", two)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as directory:
        beside_the_command(sys.argv[1], Path(sys.argv[3]), Path(directory))
        with_pandas(Path(sys.argv[2]), Path(directory))
