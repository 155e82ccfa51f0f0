"""Make a release's folder, in a copy of it:  PYTHONPATH=.:tests python -m released.record COMMIT

The lessons, like the code, are those of the `dea_teach` that is imported.
"""

import json
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import nbformat
import pandas as pd
from course.test_homework import WORK, answered, assign, own
from lessons import code_with_solutions
from released.test_seeded import write_record

import dea_teach as dt
from dea_teach.course.catalogue import notebooks
from dea_teach.course.commands.main import main


def write_json(path, content):
    path.write_bytes(f"{json.dumps(content, indent=1, ensure_ascii=False)}\n".encode())


def opening_settings():
    """Each lab's controls as it opens. `your_data` has nothing to draw until it gets a file."""
    settings = {}
    for name in dt.labs.__all__:
        if name != "your_data":
            controls = getattr(dt.labs, name)().controls
            settings[name] = {key: control.value for key, control in controls.items()}
    return settings


def save_results(folder):
    frame = pd.DataFrame(
        {
            "shop": ["Åby", "=1+1", "007", "North, East", 'The "Corner"', "Київ"],
            "staff": [2, 4, 5, 8, 8, 10],
            "sales": [1, 4, 4, 6, 4, 6],
        }
    )
    shops = dt.Sample(frame, inputs="staff", outputs="sales", unit="shop")
    panel = dt.simulate.World(n=9, periods=2).draw(0)
    results = {
        "scores": dt.efficiency(shops, orientation="output", leave_out=True),
        "intervals": dt.bootstrap(dt.efficiency(shops), method="cautious", n_resamples=50, rng=0),
        "indices": dt.malmquist(panel),
        "slacks": dt.sbm(shops),
        "frontier": dt.stochastic_frontier(panel, estimator="cols"),
    }
    folder.mkdir()
    for name, result in results.items():
        dt.save(result, folder / f"{name}.csv")
        dt.save(result, folder / f"{name}.xlsx")


def set_and_mark(assignment, folder):
    """Ada is right where Bo is careless, and Bo where Ada is. So each question has both marks."""
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary) / "work"
        assign(work, "name,id\nAda,1\nBo,2", "--assignment", assignment)
        for turn, student in enumerate(["Ada", "Bo"]):
            answers = [choices[(k + turn) % 2] for k, choices in enumerate(WORK[assignment])]
            # Not .ipynb, which nbval would run.
            handed_in = work / "handed-in" / f"{student.lower()}.json"
            nbformat.write(answered(own(work, student), answers), handed_in)
        main(["mark", str(work)])
        (work / "class" / "homework.ipynb").rename(work / "class" / "homework.json")
        left_out = shutil.ignore_patterns("students", "feedback*", "*.html")
        shutil.copytree(work, folder, ignore=left_out)


def record(folder):
    folder.mkdir()
    write_json(
        folder / "lessons.json", {path.stem: code_with_solutions(path) for path in notebooks()}
    )
    write_json(folder / "labs.json", opening_settings())
    save_results(folder / "saved")
    for assignment in WORK:
        set_and_mark(assignment, folder / "homework" / assignment)
    write_record(folder / "seeded.json")


if __name__ == "__main__":
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        record(Path(__file__).parent / sys.argv[1])
