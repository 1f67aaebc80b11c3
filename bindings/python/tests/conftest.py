import random
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import huf


@pytest.fixture(scope="session")
def table() -> bytes:
    """Rows enough for three blocks at level 1."""
    rng = random.Random(1)
    cities = ["Oslo", "Tromsø", '"Paris, TX"', "Bergen"]
    rows = (f"{row},{rng.choice(cities)},{rng.randrange(10_000)}\n" for row in range(80_000))
    return ("id,city,amount\n" + "".join(rows)).encode()


@pytest.fixture(scope="session")
def packed(table: bytes) -> bytes:
    return huf.compress(table)


@pytest.fixture
def path(tmp_path: Path, packed: bytes) -> Path:
    path = tmp_path / "table.csv.huf"
    path.write_bytes(packed)
    return path


@pytest.fixture
def python(tmp_path: Path):
    """Runs a script in a new interpreter, which must succeed in silence, and returns what it prints."""

    def run(script: str) -> str:
        command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", textwrap.dedent(script)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run
