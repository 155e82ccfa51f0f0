import re
import shutil
import zipfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import words

import dea_teach as dt

LABELS = ["=1+1", "<b>bold</b>", r"$\oops$", "{=A1}", "007", "@home"]
SHOPS = dt.Sample(
    pd.DataFrame({"shop": LABELS, "=$x^$": [2, 4, 5, 8, 8, 10], "y": [1, 4, 4, 6, 4, 6]}),
    inputs="=$x^$",
    outputs="y",
    unit="shop",
)


def resampled(result):
    return dt.bootstrap(result, n_resamples=50, rng=7)


def two_nodes(measure):
    sample = dt.simulate.World(n=40, periods=2, two_nodes=True).draw(0)
    return measure(sample, sample.network)


KINDS = {
    "cost": lambda: dt.cost_efficiency(dt.load("electricity")),
    "slack": lambda: dt.slack_efficiency(dt.load("electricity")),
    "reference": lambda: dt.efficiency(SHOPS, reference=SHOPS),
    "infeasible": lambda: dt.efficiency(SHOPS, leave_out=True, orientation="output"),
    "malmquist": lambda: dt.malmquist(dt.load("rice")),
    "network": lambda: two_nodes(dt.network_efficiency),
    "network index": lambda: two_nodes(dt.network_malmquist),
    "groups": lambda: dt.compare_groups(resampled(dt.aggregate(dt.load("schools")))),
    "asymptotic": lambda: dt.asymptotic(
        dt.aggregate(dt.load("schools")), rng=np.random.default_rng(0)
    ),
    "local": lambda: dt.local_returns_test(resampled(dt.scale(SHOPS))),
    "whole": lambda: dt.returns_to_scale_test(SHOPS, n_resamples=50, rng=0),
    "statistic": lambda: dt.bootstrap_t(np.arange(20.0), np.mean, n_resamples=50, rng=0),
    "coverage": lambda: dt.coverage(
        dt.simulate.World(n=20), lambda s, rng: resampled(dt.efficiency(s)), n_trials=3, rng=0
    ),
    "stochastic": lambda: dt.stochastic_frontier(dt.load("rice")),
    "ratio": lambda: dt.likelihood_ratio(dt.stochastic_frontier(dt.load("rice"))),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_comes_back(kind, tmp_path):
    result = KINDS[kind]()
    numbers = result.table.select_dtypes("number")
    for name, reader in {
        "a.csv": pd.read_csv,
        "a.xlsx": partial(pd.read_excel, engine="openpyxl"),
    }.items():
        dt.save(result, tmp_path / name)
        assert_allclose(reader(tmp_path / name)[numbers.columns], numbers.astype(float), rtol=1e-12)


def test_settings_seed_and_version_are_kept_and_text_stays_text(tmp_path):
    boot = resampled(dt.efficiency(SHOPS, rts="crs"))
    dt.save(boot, tmp_path / "a.xlsx")
    dt.save(boot, tmp_path / "a.csv")
    book, flat = openpyxl.load_workbook(tmp_path / "a.xlsx"), pd.read_csv(tmp_path / "a.csv")
    settings = dict(book["settings"].values)
    assert (settings["rts"], settings["rng"], settings["inputs"]) == ("crs", "7", "=$x^$")
    assert (
        settings["dea-teach version"]
        == flat["setting: dea-teach version"][0]
        == version("dea-teach")
    )
    assert [*dict.fromkeys(cell.value for cell in book["table"]["A"][1:])] == LABELS
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    assert (flat["shop"][0], flat["setting: inputs"][0], flat["setting: rng"][0]) == (
        "'=1+1",
        "'=$x^$",
        7,
    )
    for result in (boot, boot.result):
        assert "<b>" not in result._repr_html_()
        assert any("=1+1" in text for text in words(dt.plot(result)))


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_nothing_is_lost(name, tmp_path, monkeypatch):
    path, result = tmp_path / name, dt.efficiency(SHOPS)
    path.write_text("my data")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        dt.save(result, path)
    assert path.read_text() == "my data"
    dt.save(result, path, overwrite=True)
    dt.save(result, path)
    before = path.read_bytes()

    def full_disk(draft, data):
        draft.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError, match="nothing was changed"):
        dt.save(dt.efficiency(SHOPS, rts="crs"), path)
    assert (path.read_bytes(), [*tmp_path.iterdir()]) == (before, [path])


RELEASED = sorted((Path(__file__).parents[1] / "released").glob("*/saved/*"))


def as_libreoffice_would(path):
    book = openpyxl.load_workbook(path)
    book["table"]["H2"] = "ring them on Monday"
    book.properties.lastModifiedBy = ""
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            empty = b"<cp:lastModifiedBy></cp:lastModifiedBy>"
            archive.writestr(name, re.sub(rb"<cp:lastModifiedBy ?/>", empty, content))


def with_a_note(path):
    path.write_bytes(path.read_bytes() + b"my own row,0.5\r\n")


def with_a_copied_row(path):
    path.write_bytes(path.read_bytes() + path.read_bytes().splitlines(keepends=True)[-1])


def with_a_column(path):
    table = pd.read_csv(path, dtype=str)
    table.insert(3, "note", "mine")
    table.to_csv(path, index=False, encoding="utf-8-sig", lineterminator="\r\n")


@pytest.mark.parametrize(
    "source",
    [*RELEASED, Path("new.csv"), Path("new.xlsx")],
    ids=lambda path: "-".join(path.parts[-3::2]),
)
def test_a_saved_file_is_replaced_only_while_untouched(source, tmp_path):
    path, result = tmp_path / source.name, dt.efficiency(SHOPS)
    shutil.copy(source, path) if source in RELEASED else dt.save(resampled(result), path)
    saved, is_csv = path.read_bytes(), path.suffix == ".csv"
    for edit in (
        [with_a_note, with_a_copied_row, with_a_column] if is_csv else [as_libreoffice_would]
    ):
        edit(path)
        edited = path.read_bytes()
        with pytest.raises(FileExistsError, match="changed after it was saved"):
            dt.save(result, path)
        assert path.read_bytes() == edited
        path.write_bytes(saved)
    dt.save(result, path)
    assert len(pd.read_csv(path) if is_csv else pd.read_excel(path, engine="openpyxl")) == 6


def test_one_changed_digit_is_work(tmp_path):
    dt.save(dt.efficiency(SHOPS), path := tmp_path / "a.csv")
    path.write_bytes(path.read_bytes().replace(b"0.5", b"0.6", 1))
    with pytest.raises(FileExistsError):
        dt.save(dt.efficiency(SHOPS), path)


def test_the_draft_lies_beside_the_file(tmp_path, monkeypatch):
    folders, write = [], Path.write_bytes
    monkeypatch.setattr(
        Path, "write_bytes", lambda to, data: folders.append(to.parent) or write(to, data)
    )
    dt.save(dt.efficiency(SHOPS), tmp_path / "a.csv")
    assert folders == [tmp_path.resolve()]


@pytest.mark.parametrize(
    ("method", "further_sheets"), [("cautious", ["by_period"]), ("smoothed", [])]
)
def test_a_bootstrap_is_saved_with_the_further_tables_that_it_has(tmp_path, method, further_sheets):
    indices = dt.malmquist(dt.simulate.World(n=20, periods=2).draw(0))
    dt.save(dt.bootstrap(indices, method=method, n_resamples=50, rng=0), tmp_path / "boot.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "boot.xlsx").sheetnames
    assert sheets == ["table", "settings", *further_sheets]
