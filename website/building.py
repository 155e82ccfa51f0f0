"""From a folder of sources to web pages whose links have been checked."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from .links import broken_links

ROOT = Path(__file__).parents[1]
SITE = ROOT / "_site"


def build(sources: Path, site: Path) -> bool:
    """Write the pages, print their faults, and return whether there were none."""
    with TemporaryDirectory() as scratch:
        # MyST-NB leaves its working files beside the pages, so those are built out of the way.
        pages = Path(scratch, "html")
        command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning"]
        command += ["--conf-dir", ROOT / "website", "--doctree-dir", Path(scratch, "doctrees")]
        sphinx = subprocess.run([*command, sources, pages], cwd=ROOT)
        if pages.exists():
            shutil.copytree(pages, site)
    if sphinx.returncode != 0:
        return False

    faults = broken_links(site)
    for fault in faults:
        print(fault, file=sys.stderr)
    return not faults
