"""These tests read the pages that `make docs` built. `make test-docs` does both."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from browser.conftest import chromium as chromium

from website.building import SITE


@pytest.fixture(scope="session")
def site():
    if not (SITE / "index.html").exists():
        pytest.fail("The website has not been built. Run `make test-docs`.")
    return SITE


@pytest.fixture(scope="session")
def address(site, tmp_path_factory):
    """Where the site is served: in a folder and not at the root, as on GitHub Pages."""
    root = tmp_path_factory.mktemp("served")
    (root / "course").symlink_to(site)
    handler = partial(SimpleHTTPRequestHandler, directory=root)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()
