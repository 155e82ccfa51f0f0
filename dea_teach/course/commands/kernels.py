"""An extension of the Jupyter server that ends the kernels of lessons which a student has left.

A lesson's kernel holds about 250 MB, and outlives its tab. Jupyter's own two cures end kernels that
are still wanted: `kernelShutdown` when a tab is closed by accident, even during a computation, and
`cull_idle_timeout` when a laptop sleeps. Here no time runs out. A kernel that has run a cell is
ended only when the student begins to run another lesson, and never if it is busy or no lesson's.
"""

import asyncio
import os
import sys
import time
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, NamedTuple, cast

from jupyter_core.utils import ensure_async
from tornado.ioloop import PeriodicCallback
from traitlets import Int, default
from traitlets.config import LoggingConfigurable

from ..catalogue import notebooks

if TYPE_CHECKING:
    from jupyter_server.serverapp import ServerApp
    from zmq.eventloop.zmqstream import ZMQStream

SERVER_MEMORY = 150 * 2**20  # bytes
LESSON_MEMORY = 300 * 2**20  # bytes, for one of the larger lessons
FEWEST_RUNNING = 2  # the lesson that was just begun, and the one before it
LOOK_EVERY = 1000  # milliseconds
NEVER = 0.0  # the time of a kernel's last run, if it has run nothing


class Kernel(NamedTuple):
    id: str
    path: str
    is_lesson: bool
    has_just_begun: bool  # it ran its first cell since we last looked
    is_idle: bool
    has_tab: bool
    last_run: float


def _left_behind(kernels: list[Kernel], keep_closed: int, most_running: int) -> list[Kernel]:
    """Choose the closed lessons that are too many, and then others until the rest fit in memory."""
    earlier = [kernel for kernel in kernels if kernel.is_lesson and not kernel.has_just_begun]
    earlier.sort(key=lambda lesson: lesson.last_run)
    closed = [lesson for lesson in earlier if lesson.is_idle and not lesson.has_tab]
    still_open = [lesson for lesson in earlier if lesson.is_idle and lesson.has_tab]

    too_many = max(len(closed) - keep_closed, 0)
    chosen = closed[:too_many]
    for lesson in [*closed[too_many:], *still_open]:
        is_crowded = len(kernels) - len(chosen) > most_running
        is_last_used = lesson is earlier[-1]
        if is_crowded and not is_last_used:
            chosen.append(lesson)
    return chosen


def kernels_to_end(kernels: list[Kernel], *, keep_closed: int, most_running: int) -> list[Kernel]:
    """Choose among the kernels, which are given in the order in which they were started."""
    # A reload starts a kernel for every tab that has none. These hold no work, and displace none.
    unused = [kernel for kernel in kernels if kernel.is_lesson and kernel.last_run == NEVER]
    in_use = [kernel for kernel in kernels if kernel not in unused]
    chosen = []
    if any(kernel.has_just_begun for kernel in in_use):
        chosen = _left_behind(in_use, keep_closed, most_running)
    is_crowded = len(kernels) - len(chosen) > most_running
    for lesson in unused[:-1]:  # the student may be about to run the newest
        if lesson.is_idle and (is_crowded or not lesson.has_tab):
            chosen.append(lesson)
    return chosen


class LessonKernels(LoggingConfigurable):
    """Watches a server's kernels. Its two settings go in jupyter_server_config.py."""

    keep_closed = Int(2, min=0, help="How many closed lessons keep their kernels.").tag(config=True)
    most_running = Int(min=FEWEST_RUNNING, help="How many kernels fit in memory.").tag(config=True)

    @default("most_running")
    def _fit_to_the_memory_limit(self) -> int:
        limit = os.environ.get("MEM_LIMIT", "")  # JupyterHub and Binder set it, in bytes
        if not limit.isdecimal() or int(limit) == 0:
            return sys.maxsize
        return max((int(limit) - SERVER_MEMORY) // LESSON_MEMORY, FEWEST_RUNNING)

    def __init__(self, server: "ServerApp") -> None:
        super().__init__(parent=server)
        self.server = server
        self.lesson_stems = tuple(path.stem for path in notebooks())
        self.streams: dict[str, ZMQStream] = {}
        self.last_run: dict[str, float] = {}
        self.begun: set[str] = set()

    def _watch(self, kernel_id: str) -> None:
        """Note when a cell is run. Jupyter's `last_activity` will not do: a reload resets it."""

        def note(frames: list[bytes]) -> None:
            topic = frames[0]
            if topic.endswith(b"execute_input"):
                self.last_run[kernel_id] = time.monotonic()

        manager = self.server.kernel_manager.get_kernel(kernel_id)
        stream = cast("ZMQStream", manager.connect_iopub())  # a server's managers wrap the socket
        stream.on_recv(note)
        self.streams[kernel_id] = stream

    async def _running(self) -> list[Kernel]:
        kernels = {}
        for session in await self.server.session_manager.list_sessions():
            model = session["kernel"]
            path = PurePosixPath(session["path"] or "")
            kernels[model["id"]] = Kernel(
                id=model["id"],
                path=str(path),
                is_lesson=path.suffix == ".ipynb" and path.name.startswith(self.lesson_stems),
                has_just_begun=model["id"] in self.last_run.keys() - self.begun,
                is_idle=model["execution_state"] == "idle",
                has_tab=model["connections"] > 0,
                last_run=self.last_run.get(model["id"], NEVER),
            )
        return list(kernels.values())

    async def make_room(self) -> None:
        kernels = await self._running()
        for kernel_id in self.streams.keys() - {kernel.id for kernel in kernels}:
            self.streams.pop(kernel_id).close()
            self.last_run.pop(kernel_id, None)
        self.begun = {kernel.id for kernel in kernels if kernel.last_run != NEVER}
        for kernel in kernels:
            if kernel.is_lesson and kernel.id not in self.streams:
                self._watch(kernel.id)
        chosen = kernels_to_end(
            kernels, keep_closed=self.keep_closed, most_running=self.most_running
        )
        await asyncio.gather(*(self._end(kernel) for kernel in chosen))

    async def _end(self, kernel: Kernel) -> None:
        self.log.info("dea-teach: ending the kernel of %s, to make room.", kernel.path)
        await ensure_async(self.server.kernel_manager.shutdown_kernel(kernel.id))


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: "ServerApp") -> None:
    if server.gateway_config.gateway_enabled:
        return  # the kernels are on another machine
    PeriodicCallback(LessonKernels(server).make_room, LOOK_EVERY).start()
