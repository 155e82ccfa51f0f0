"""The reference: pages that ask Sphinx for the docstring of every public name."""

import inspect
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import ModuleType, UnionType
from typing import get_args

import dea_teach as dt

# A name of `dt` goes on the page of the folder that defines it. A public module has its own page.
TITLES = {
    "samples": "Samples",
    "files": "Reading and saving",
    "measures": "Measures",
    "inference": "Intervals and tests",
    "stochastic": "Stochastic frontiers",
    "plots": "Figures",
    "simulate": "Simulated worlds",
    "lp": "Linear programs",
    "labs": "Labs",
    "course": "Exercises, and labs of your own",
    "base": "Results, errors and warnings",
}


def _heading(title: str) -> str:
    return f"{title}\n{'=' * len(title)}\n"


def _is_ours(definition: object) -> bool:
    return getattr(definition, "__module__", "").startswith("dea_teach.")


def _returned_classes(function: Callable[..., object]) -> list[type]:
    """The package's classes that a function returns, and that have no public name."""
    returned = inspect.get_annotations(function).get("return")
    choices = get_args(returned) if isinstance(returned, UnionType) else [returned]
    classes = [choice for choice in choices if inspect.isclass(choice)]
    ours = [kind for kind in classes if _is_ours(kind)]
    return [kind for kind in ours if kind.__name__ not in [*dt.__all__, *dt.simulate.__all__]]


def _members(kind: type) -> list[str]:
    """A class's methods and properties, without those that it inherits from another library."""
    members = []
    for name, member in inspect.getmembers_static(kind):
        if isinstance(member, property):
            member = member.fget
        elif isinstance(member, cached_property):
            member = member.func
        if not name.startswith("_") and _is_ours(member):
            members.append(name)
    return members


def _class_entry(name: str, kind: type) -> str:
    entry = f".. autoclass:: {name}\n"
    if members := _members(kind):
        entry += f"   :members: {', '.join(members)}\n   :undoc-members:\n"
    return entry


def _function_entry(name: str, function: Callable[..., object]) -> str:
    entry = f".. autofunction:: {name}\n"
    links = [f":class:`~{kind.__module__}.{kind.__name__}`" for kind in _returned_classes(function)]
    if links:
        entry += f"\n   For all that it returns, see {' or '.join(links)}.\n"
    return entry


def _returned_page(classes: set[type]) -> str:
    parts = [
        _heading("What the functions return"),
        "These classes are not imported or called. A function gives you one.\n",
    ]
    for kind in sorted(classes, key=lambda kind: kind.__name__):
        # The empty brackets keep Sphinx from showing how one is made.
        parts.append(_class_entry(f"{kind.__module__}.{kind.__name__}()", kind))
    return "\n".join(parts)


def reference_pages() -> dict[Path, str]:
    """Each page's reStructuredText, by its place on the site."""
    entries: dict[str, list[str]] = defaultdict(list)
    returned: set[type] = set()

    def enter(page: str, module: ModuleType, name: str) -> None:
        exported = getattr(module, name)
        full_name = f"{module.__name__}.{name}"
        if inspect.ismodule(exported):
            entries[page].append(f".. automodule:: {full_name}\n")
            for member in exported.__all__:
                enter(page, exported, member)
        elif inspect.isclass(exported) and issubclass(exported, Exception):
            entries[page].append(f".. autoexception:: {full_name}\n   :show-inheritance:\n")
        elif inspect.isclass(exported):
            entries[page].append(_class_entry(full_name, exported))
            for method_name, method in inspect.getmembers(exported, inspect.isfunction):
                if not method_name.startswith("_"):
                    returned.update(_returned_classes(method))
        else:
            entries[page].append(_function_entry(full_name, exported))
            returned.update(_returned_classes(exported))

    modules = [name for name in dt.__all__ if inspect.ismodule(getattr(dt, name))]
    for name in modules:
        enter(name, dt, name)
    for name in dt.__all__:
        if name not in modules:
            enter(getattr(dt, name).__module__.split(".")[1], dt, name)

    untitled = entries.keys() - TITLES.keys()
    if untitled:
        raise ValueError(f"Give {sorted(untitled)} a title in TITLES of website/reference.py.")
    pages = {
        Path("reference", f"{page}.rst"): "\n".join([_heading(title), *entries[page]])
        for page, title in TITLES.items()
    }
    pages[Path("reference", "returned.rst")] = _returned_page(returned)
    return pages
