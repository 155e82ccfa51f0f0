"""Voilà, serving each lesson's deck with its labs live. A page has a kernel while it is open."""

import threading
import webbrowser
from contextvars import ContextVar
from pathlib import Path

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from nbformat.v4 import new_code_cell, new_notebook
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError, authenticated
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from ...catalogue import notebooks
from ...pages import document
from ...widgets.guide import DEMO
from ..editions import COURSE, as_bytes, contents, read_lesson
from .deck import HERE, deck, head
from .marks import slides_of

LESSON_ADDRESS = "/voila/render/{}.ipynb"
CONTENTS_ADDRESS = "/contents"
CONTENTS_STYLE = """
body { font: min(2.3vh, 1.3vw)/1.3 Helvetica, Arial, sans-serif; max-width: none; margin: 2vh 2vw }
h1 { font-size: 2em; margin: 0.4em 0 }
ul { columns: 2; margin: 0 }
li { break-inside: avoid; padding: 0.5em 0 }
a { font-size: 1.2em; font-weight: bold; color: #005a9e; text-decoration: none }
a:hover, a:focus { text-decoration: underline }
"""
VOILA_BODY = (
    '<body data-base-url="/voila/" data-voila="voila" data-jp-theme-light="true" '
    'data-jp-theme-name="JupyterLab Light">'
)
OPENING_CODE = f"import os\nos.environ[{DEMO!r}] = '1'\nimport dea_teach as dt"
ABANDONED_AFTER = 60  # seconds, for which an idle kernel may have no page

# Voilà starts a page's kernel deep inside its handler, and does not say which it is.
_started_kernel: ContextVar[str] = ContextVar("started_kernel")


def live_notebook(path: Path) -> bytes:
    """Return the notebook that Voilà runs: a cell for each lab, which names its slide."""
    lesson = read_lesson(path)
    cells = [new_code_cell(OPENING_CODE, metadata={"slide": 0})]
    for index, slide in enumerate(slides_of(lesson)):
        if slide.lab:
            cells.append(new_code_cell(slide.lab.source, metadata={"slide": index}))
    return as_bytes(new_notebook(cells=cells, metadata={"kernelspec": lesson.metadata.kernelspec}))


def _opening_of_page(path: Path) -> str:
    """Return all that needs no kernel. Voilà writes the rest of the page, from index.html.j2."""
    slides = deck(path, LESSON_ADDRESS, CONTENTS_ADDRESS)
    style = (HERE / "live.css").read_text("utf-8")
    script = (HERE / "live.js").read_text("utf-8")
    return f"{head(path)}{VOILA_BODY}{slides}<style>{style}</style><script>{script}</script>"


class Kernels(AsyncMappingKernelManager):
    """The server's kernels. It tells a request which kernel was started for it."""

    async def start_kernel(self, **options: object) -> str:  # type: ignore[override]
        kernel_id: str = await super().start_kernel(**options)  # type: ignore[arg-type]
        _started_kernel.set(kernel_id)
        return kernel_id


class LessonPage(TornadoVoilaHandler):
    """The slides are sent at once, and the labs when they have started."""

    @authenticated
    async def get(self, path: str = "") -> None:
        lessons = {lesson.name: lesson for lesson in notebooks()}
        if path not in lessons:
            raise HTTPError(404)
        self.set_header("Cache-Control", "no-store")  # the page names a kernel, which ends with it
        self.set_cookie("_xsrf", self.xsrf_token)  # without it, the page may not end its kernel
        self.write(_opening_of_page(lessons[path]))
        self.flush()
        try:
            async for html in self.get_generator(path=path):
                self.write(html)
                await self.flush()
        except StreamClosedError:  # the page was left too early to end its kernel by itself
            await self.kernel_manager.shutdown_kernel(_started_kernel.get(), now=True)


class ContentsPage(JupyterHandler):
    @authenticated
    def get(self) -> None:
        self.finish(document(COURSE, f"<style>{CONTENTS_STYLE}</style>{contents(LESSON_ADDRESS)}"))


class Entrance(JupyterHandler):
    """The address with the token. It leads on, so that a projector does not show the token."""

    @authenticated
    def get(self) -> None:
        self.redirect(self.settings["first_page"])


class Lectures(Voila):
    def setup_template_dirs(self) -> None:
        super().setup_template_dirs()
        self.template_paths.insert(0, str(HERE))

    def init_handlers(self) -> list[tuple[object, ...]]:
        handlers: list[tuple[object, ...]] = [("/", Entrance), (CONTENTS_ADDRESS, ContentsPage)]
        for address, handler, *options in super().init_handlers():
            if handler is TornadoVoilaHandler:
                handler = LessonPage
            handlers.append((address, handler, *options))
        return handlers

    def launch_browser(self) -> None:
        """Open the address with its token. Voilà leaves that out, and lands on a login page."""
        threading.Thread(target=webbrowser.open, args=[self.display_url], daemon=True).start()


def serve(folder: Path, first_page: str, port: int, browser: bool) -> None:
    """Serve a folder of live notebooks, to this computer only, until the user stops it."""
    config = Config()
    config.Voila.tornado_settings = {"first_page": first_page}
    config.VoilaConfiguration.multi_kernel_manager_class = Kernels
    # A closed page is noticed only when something is sent to it.
    config.VoilaConfiguration.http_keep_alive_timeout = 1
    config.MappingKernelManager.cull_idle_timeout = ABANDONED_AFTER
    config.MappingKernelManager.cull_interval = ABANDONED_AFTER // 4
    options = ["--Voila.ip=127.0.0.1", "--token", f"--port={port}"]
    if not browser:
        options.append("--no-browser")
    Lectures.launch_instance([str(folder), *options], config=config)
