"""Do now what a first lab would wait for: compile the solver, and list matplotlib's fonts."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager


def warm_up() -> None:
    import dea_teach as dt

    result = dt.efficiency(dt.load("schools"))
    result.peers  # noqa: B018 (they have a program of their own)
    dt.plot(result).png()


def warm_up_later_lessons() -> None:
    """Compile the kernel that bootstraps the SBM and its kin. `demo` does not wait for this."""
    import dea_teach as dt

    dt.bootstrap(dt.sbm(dt.load("schools")), n_resamples=50, rng=0)


@contextmanager
def warming_up() -> Iterator[None]:
    """Warm up meanwhile, in another process, so that the server stays quick and small."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        env=os.environ | {"DEA_TEACH_PROGRESS": "0"},
        stdin=subprocess.DEVNULL,
        start_new_session=True,  # Ctrl+C is for the server, which asks before it stops
    )
    try:
        yield
    finally:
        process.terminate()
        process.wait()


if __name__ == "__main__":
    warm_up()
    warm_up_later_lessons()
