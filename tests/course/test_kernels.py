"""Which kernels are ended to make room. tests/browser has the same in a real JupyterLab."""

import sys

import pytest
from jupyter_server.serverapp import ServerApp
from traitlets.config import Config

from dea_teach.course.commands.kernels import NEVER, Kernel, LessonKernels, kernels_to_end


def kernel(name, last_run, **changes):
    usual = Kernel(
        name,
        name,
        is_lesson=True,
        has_just_begun=False,
        is_idle=True,
        has_tab=True,
        last_run=last_run,
    )
    return usual._replace(**changes)


BEGUN = kernel("begun", 99, has_just_begun=True)


def ended(*kernels, most_running=sys.maxsize):
    chosen = kernels_to_end(list(kernels), keep_closed=2, most_running=most_running)
    return "".join(kernel.id for kernel in chosen)


def test_a_sleeping_laptop_loses_nothing():
    assert ended(*(kernel(name, 1, has_tab=False) for name in "abcde"), most_running=2) == ""


def test_without_a_limit_open_lessons_stay():
    assert ended(*(kernel(name, 1) for name in "abcde"), BEGUN) == ""


def test_a_closed_lesson_gives_way_before_an_older_open_one():
    kernels = [kernel("a", 1), kernel("b", 2, has_tab=False), kernel("c", 3), BEGUN]
    assert ended(*kernels, most_running=3) == "b"


def test_no_limit_ends_a_computation_another_notebook_or_the_last_lesson():
    kernels = [kernel("a", 1, is_idle=False), kernel("b", NEVER, is_lesson=False), kernel("c", 3)]
    assert ended(*kernels, BEGUN, most_running=2) == ""


def test_the_empty_kernels_of_a_reload_displace_no_work():
    empty = [kernel(name, NEVER) for name in "xyz"]
    assert ended(kernel("a", 1), kernel("b", 2), *empty, most_running=2) == "xy"


@pytest.mark.parametrize(
    ("limit", "most_running"),
    [(str(2**30), 2), (str(2**31), 6), ("1000", 2), ("", sys.maxsize), ("2G", sys.maxsize)],
)
def test_the_hubs_limit_sets_the_number_unless_the_user_does(limit, most_running, monkeypatch):
    monkeypatch.setenv("MEM_LIMIT", limit)
    assert LessonKernels(ServerApp()).most_running == most_running
    theirs = Config({"LessonKernels": {"most_running": 9}})
    assert LessonKernels(ServerApp(config=theirs)).most_running == 9
