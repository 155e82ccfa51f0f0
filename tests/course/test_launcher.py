import io
import subprocess
import sys
import tomllib

import pytest
from jupyterlab.labapp import LabApp
from lessons import NOTEBOOKS, cells

from dea_teach.course.commands.main import main


@pytest.fixture
def launched(monkeypatch, tmp_path):
    """The options that JupyterLab would be started with."""
    options = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", "")  # so that what `lab` sets is undone
    monkeypatch.setattr(LabApp, "launch_instance", options.extend)
    return options


def test_copy_brings_the_lessons_and_the_data_with_its_licence(tmp_path):
    folder = tmp_path / "my course" / "été"
    main(["copy", str(folder)])
    for lesson in NOTEBOOKS:
        assert cells(folder / lesson.name) == cells(lesson)
    assert {"README.md", "LICENSE", "rice.csv"} <= {
        path.name for path in (folder / "data").iterdir()
    }


@pytest.mark.parametrize("command", ["copy", "lab"])
def test_a_students_file_is_kept_and_a_missing_one_restored(command, tmp_path, launched, capsys):
    main([command, "mine"])
    edited, deleted = (tmp_path / "mine" / lesson.name for lesson in NOTEBOOKS[:2])
    edited.write_text("my notes")
    deleted.unlink()
    main([command, "mine"])
    assert edited.read_text() == "my notes"
    assert cells(deleted) == cells(NOTEBOOKS[1])
    assert "copied 1 file and left" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["copy", "lab"])
def test_lab_brings_no_solution_into_a_folder_made_without(command, tmp_path, launched):
    main([command, "--no-solutions", "mine"])
    broken = tmp_path / "mine" / NOTEBOOKS[4].name
    broken.rename(broken.with_stem("broken"))
    main(["lab", "mine"])
    assert "--no-solutions" not in launched
    assert "<b>Hint</b>" in broken.read_text("utf-8")
    assert not any(b"<b>Solution" in path.read_bytes() for path in broken.parent.glob("*.ipynb"))


def test_a_file_in_the_way_is_a_plain_message(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match=r"cannot write .*notes.*Name a folder"):
        main(["copy", str(tmp_path / "notes")])
    assert (tmp_path / "notes").read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "folder", "passed"),
    [
        ([], "dea-course", []),
        (["--no-browser"], "dea-course", ["--no-browser"]),
        (["lab", "--port", "8900"], "dea-course", ["--port", "8900"]),
        (["lab", "here", "--port=8900"], "here", ["--port=8900"]),
        (["lab", "--no-browser", "here"], "here", ["--no-browser"]),
    ],
)
def test_lab_opens_lesson_0_on_localhost_and_passes_options_on(
    words, folder, passed, launched, tmp_path
):
    main(words)
    assert launched == [
        "--ip=127.0.0.1",
        f"--ServerApp.root_dir={(tmp_path / folder).resolve()}",
        f"--LabApp.default_url=/lab/tree/{NOTEBOOKS[0].name}",
        *passed,
    ]
    assert (tmp_path / folder / NOTEBOOKS[0].name).is_file()


def test_the_solver_is_compiled_beside_the_server_and_stops_with_it(monkeypatch, tmp_path):
    started, start = [], subprocess.Popen

    def spy(*words, **options):
        started.append(start(*words, **options))
        return started[-1]

    def serve(options):
        (process,) = started
        assert process.args[-1].endswith(".warm_up") and process.poll() is None
        raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", spy)
    monkeypatch.setattr(LabApp, "launch_instance", serve)
    with pytest.raises(KeyboardInterrupt):
        main(["lab", str(tmp_path)])
    assert started[0].poll() is not None


@pytest.mark.slow
def test_only_the_background_warm_up_compiles_the_solver_for_subsamples():
    code = """
import runpy
from dea_teach.course.commands.warm_up import warm_up
from dea_teach.solver.restart.kernel import fill_optima
warm_up()
print(len(fill_optima.signatures))
runpy.run_module("dea_teach.course.commands.warm_up", run_name="__main__")
print(len(fill_optima.signatures))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["0", "1"]


def test_the_citation_names_this_version():
    root = NOTEBOOKS[0].parents[1]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    assert f"version: {project['version']}" in (root / "CITATION.cff").read_text().splitlines()


def test_the_users_own_option_replaces_ours(launched):
    main(["lab", "--ServerApp.ip=localhost"])
    assert [option for option in launched if "ip=" in option] == ["--ServerApp.ip=localhost"]


def test_a_mistyped_command_creates_nothing(launched, tmp_path):
    with pytest.raises(SystemExit):
        main(["cpy", "here"])
    assert not launched
    assert not list(tmp_path.iterdir())


def test_scoring_loads_neither_cvxpy_nor_matplotlib_nor_widgets():
    code = (
        "import sys, dea_teach as dt; dt.efficiency(dt.load('schools'));"
        "print(sorted({'cvxpy', 'matplotlib', 'ipywidgets'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_every_command_can_name_a_folder_that_the_console_cannot_spell(
    launched, monkeypatch, tmp_path
):
    (tmp_path / "roster.csv").write_text("name\nAda\n")
    for words in [
        ["copy", "курс"],
        ["lab", "курс"],
        ["assign", "roster.csv", "задание"],
        ["mark", "задание"],
    ]:
        console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
        monkeypatch.setattr(sys, "stdout", console)
        main(words)
        assert words[-1].encode("ascii", "backslashreplace") in console.buffer.getvalue()
