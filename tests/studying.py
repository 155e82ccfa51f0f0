"""A student who goes from lesson to lesson in Chromium, on a server of their own."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from browsing import PATIENCE, QUIET, write_lesson
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
LAB = [sys.executable, "-m", "jupyterlab"]
LAUNCHERS = {
    "a hub": LAB,
    "dea-teach lab": [sys.executable, "-m", "dea_teach", "lab", "."],
    "Binder": ["bash", str(ROOT / "binder" / "start"), *LAB],
}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


@contextmanager
def serving(home, launcher, **variables):
    """What a server says of itself. It reads the file that an install puts in etc/jupyter."""
    settings = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"]
    environment = os.environ | {name: str(home / name) for name in settings} | variables
    extensions = home / "JUPYTER_CONFIG_DIR" / "jupyter_server_config.d"
    shutil.copytree(ROOT / "jupyter-config", extensions)
    (home / "course").mkdir()
    command = [
        *LAUNCHERS[launcher],
        *("--no-browser", "--port=0", "--expose-app-in-browser", "--allow-root"),
        # Keeps JupyterLab from asking the internet for news, updates and extensions.
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    log = home / "log"
    with log.open("w") as file:
        process = subprocess.Popen(
            command, cwd=home / "course", env=environment, stdout=file, stderr=file
        )
    try:
        wait_until(lambda: "is running at" in log.read_text() or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        yield json.loads(next((home / settings[0]).glob("jpserver-*.json")).read_text())
    finally:
        process.terminate()
        process.wait(PATIENCE)


class Student:
    def __init__(self, page, server):
        self.page = page
        self.server = server
        page.set_default_timeout(1000 * PATIENCE)
        self.arrive()

    def arrive(self):
        self.page.goto(f"{self.server['url']}lab?token={self.server['token']}")
        self.page.wait_for_function("window.jupyterapp")
        self.page.evaluate("jupyterapp.restored.then(() => null)")

    def open(self, name):
        self.page.evaluate(
            """async (path) => {
                window.tab = await jupyterapp.commands.execute("docmanager:open", {path});
                await tab.sessionContext.ready;
                await tab.sessionContext.session.kernel.info;
            }""",
            f"{name}.ipynb",
        )

    def run(self, code):
        """Run code in the kernel of the last tab, and tell whether it raised no error."""
        return self.page.evaluate(
            """async (code) => {
                const reply = await tab.sessionContext.session.kernel.requestExecute({code}).done;
                return reply.content.status == "ok";
            }""",
            code,
        )

    def work_in(self, name):
        write_lesson(self.server, name)
        self.open(name)
        assert self.run("import time; time.sleep(1.5)")  # the server looks once a second
        assert self.run("my_result = 42")

    def close(self):
        name = self.page.evaluate("tab.context.path").removesuffix(".ipynb")
        self.page.evaluate("tab.context.save().then(() => tab.close())")
        wait_until(lambda: self.kernels()[name]["connections"] == 0)

    def kernels(self):
        address = f"{self.server['url']}api/sessions?token={self.server['token']}"
        sessions = self.page.request.get(address).json()
        return {Path(session["path"]).stem: session["kernel"] for session in sessions}


@contextmanager
def student_at(chromium, home, launcher, **variables):
    with serving(home, launcher, **variables) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield Student(browser.new_page(), server)
        browser.close()
