"""The memory of a server and its kernels, as a student runs lesson after lesson in Chromium.

python benchmarks/course_memory.py [--lessons 18] [--leave-open] [--limit-gb 1] [--keep-all]
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import psutil

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from studying import student_at

from dea_teach.course.catalogue import notebooks
from dea_teach.course.commands.copy import copy_course

RUN_ALL = "jupyterapp.commands.execute('notebook:run-all-cells')"


def megabytes(server_pid: int) -> float:
    """Add up the proportional set sizes, which count a shared library once. Only Linux has them."""
    server = psutil.Process(server_pid)
    processes = [server, *server.children(recursive=True)]
    return sum(process.memory_full_info().pss for process in processes) / 2**20


def measure(home: Path, options: argparse.Namespace) -> None:
    if options.keep_all:
        settings = home / "JUPYTER_CONFIG_DIR" / "jupyter_server_config.py"
        settings.parent.mkdir()
        settings.write_text("c.LessonKernels.keep_closed = 99")
    limit = str(options.limit_gb * 2**30)
    with student_at(shutil.which("chromium"), home, "a hub", MEM_LIMIT=limit) as student:
        copy_course(home / "course", solutions=True)
        for lesson in notebooks()[: options.lessons]:
            student.open(lesson.stem)
            student.page.evaluate(RUN_ALL)
            student.run("pass")  # waits for the last cell
            size = megabytes(student.server["pid"])
            print(f"{lesson.stem:34} {len(student.kernels()):2} kernels {size:5.0f} MB", flush=True)
            if not options.leave_open:
                student.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lessons", type=int)
    parser.add_argument("--leave-open", action="store_true", help="close no tab")
    parser.add_argument("--limit-gb", type=int, default=0, help="as a hub would announce it")
    parser.add_argument("--keep-all", action="store_true", help="end no closed lesson's kernel")
    with tempfile.TemporaryDirectory() as home:
        measure(Path(home), parser.parse_args())
