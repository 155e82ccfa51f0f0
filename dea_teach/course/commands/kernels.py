"""An extension of the Jupyter server that ends the kernels of lessons which a student has left.

A lesson's kernel holds about 200 MB, and outlives its tab. Jupyter's own two cures end kernels that
are still wanted: `kernelShutdown` when a tab is closed by accident, even during a computation, and
`cull_idle_timeout` when a laptop sleeps. Here no time runs out. A kernel is ended only to make room
for a lesson that has just been opened, and never if it is busy or is not a lesson's.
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
LESSON_MEMORY = 275 * 2**20  # bytes, for one of the larger lessons
FEWEST_RUNNING = 2  # the lesson that was just opened, and the one that was last run
LOOK_EVERY = 1000  # milliseconds
NEVER = 0.0  # the time of a kernel's last run, if it has run nothing


class Kernel(NamedTuple):
    id: str
    path: str
    is_lesson: bool
    is_new: bool
    is_idle: bool
    has_tab: bool
    last_run: float


def kernels_to_end(kernels: list[Kernel], *, keep_closed: int, most_running: int) -> list[Kernel]:
    """Choose the closed lessons that are too many, and then others until the rest fit in memory."""
    lessons = [kernel for kernel in kernels if kernel.is_lesson]
    if not any(lesson.is_new for lesson in lessons):
        return []
    lessons.sort(key=lambda lesson: lesson.last_run)
    last_used = lessons[-1]
    idle = [lesson for lesson in lessons if lesson.is_idle and not lesson.is_new]
    closed = [lesson for lesson in idle if not lesson.has_tab]
    still_open = [lesson for lesson in idle if lesson.has_tab]

    too_many = max(len(closed) - keep_closed, 0)
    chosen = closed[:too_many]
    for lesson in [*closed[too_many:], *still_open]:
        is_crowded = len(kernels) - len(chosen) > most_running
        if is_crowded and lesson is not last_used:
            chosen.append(lesson)
    return chosen


class LessonKernels(LoggingConfigurable):
    """Watches a server's kernels. Its two settings go in jupyter_server_config.py."""

    keep_closed = Int(2, min=0, help="How many closed lessons keep their kernels.").tag(config=True)
    most_running = Int(min=1, help="How many kernels fit in memory.").tag(config=True)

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
                is_new=model["id"] not in self.streams,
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
        for kernel in kernels:
            if kernel.is_lesson and kernel.is_new:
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
