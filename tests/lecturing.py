"""Starting `dea-teach demo`, for the browser tests and for the tools that look at slides."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from browsing import PATIENCE, QUIET
from playwright.sync_api import Page, sync_playwright


class Demo(NamedTuple):
    """The address that the demo opens, with its token, and the server's process."""

    address: str
    process: subprocess.Popen

    @property
    def root(self) -> str:
        return self.address.partition("?")[0]


@contextmanager
def demo(*arguments: str) -> Iterator[Demo]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        # The "browser" that the demo opens writes down its address.
        script = Path(folder, "browser.py")
        script.write_text("import sys; print('opened', sys.argv[1])")
        environment = os.environ | {"BROWSER": f"{shlex.join([sys.executable, str(script)])} %s"}
        command = [sys.executable, "-m", "dea_teach", "demo", *arguments, f"--port={port}"]
        log = Path(folder, "log")
        with log.open("w") as file:
            process = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=file, stderr=file
            )
        try:
            deadline = time.monotonic() + PATIENCE
            while not (opened := re.search(r"opened (\S+)\s", log.read_text())):
                assert process.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.2)
            yield Demo(opened[1], process)
        finally:
            process.terminate()
            process.wait(PATIENCE)


@contextmanager
def chromium_page(chromium: str | None = None) -> Iterator[Page]:
    """Open a page of 1280 by 720, in a browser that can reach only this computer."""
    chromium = chromium or shutil.which(os.environ.get("CHROMIUM", "chromium"))
    offline = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[*QUIET, *offline])
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(1000 * PATIENCE)
        yield page
        browser.close()


def wait_for_labs(page: Page) -> None:
    """Wait until every lab of the open deck has taken the place of its still."""
    page.wait_for_function(
        """document.readyState == "complete" && document.querySelector("#deck")
            && !document.querySelector(".slide:not(.is-live) .with-lab")""",
        timeout=1000 * PATIENCE,
    )
