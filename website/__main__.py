"""Build the website:  python -m website [--repository ADDRESS]"""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .building import SITE, build
from .launch import Repository
from .sources import write_sources


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m website", description="Build the website.")
    parser.add_argument(
        "--repository",
        default="",
        metavar="ADDRESS",
        help="the repository on GitHub, which gives each lesson buttons for Binder and Colab",
    )
    address = parser.parse_args().repository
    try:
        repository = Repository.at(address) if address else None
    except ValueError as error:
        parser.error(str(error))

    # From nothing each time: Sphinx would keep a deleted page, and not repeat an old warning.
    shutil.rmtree(SITE, ignore_errors=True)
    with TemporaryDirectory() as folder:
        sources = Path(folder, "sources")
        write_sources(sources, repository)
        if not build(sources, SITE):
            sys.exit("The website has the faults that are listed above.")
    print(f"The website is in {SITE}. Open index.html there.")


if __name__ == "__main__":
    main()
