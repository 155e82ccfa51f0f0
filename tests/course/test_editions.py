import re

import pytest
from lessons import NOTEBOOKS, cells

from dea_teach.course.commands.handout import contents_page
from dea_teach.course.commands.main import lesson_number, main


def test_the_student_copy_lacks_the_solutions_and_nothing_else(tmp_path, capsys):
    main(["copy", str(tmp_path), "--no-solutions"])
    for path in NOTEBOOKS:
        kept = [
            cell for cell in cells(path) if not re.search("<b>(Solution|Model answer)", cell.source)
        ]
        assert cells(tmp_path / path.name) == kept != cells(path)
    main(["copy", str(tmp_path), "--no-solutions"])
    assert "may hold solutions" in capsys.readouterr().out


@pytest.mark.parametrize("solutions", [True, False])
def test_the_handout_has_pictures_and_links_and_solutions_as_asked(solutions, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    main(["handout", str(tmp_path), *([] if solutions else ["--no-solutions"])])
    assert (tmp_path / "index.html").read_text() == "mine"
    for path in NOTEBOOKS:
        page = (tmp_path / f"{path.stem}.html").read_text("utf-8")
        assert ("<b>Solution</b>" in page) == solutions
        assert "<b>Hint</b>" in page and "data:image/png" in page
        assert "No description has been provided" not in page and "Not answered." not in page
        assert not re.search(r'src="(?!data:)|<link|import\(|alt="&lt;', page)
        prose = re.sub(r"<(style|script|pre|code)\b.*?</\1>", "", page, flags=re.S)
        assert not re.findall(r"\$\$|\\[a-z]+|<mi>&amp;", prose), "TeX that was not typeset"
        links = re.findall(r'<a href="(\w+\.\w+)"', page)
        assert links and all((tmp_path / link).exists() for link in links)
        slides = (tmp_path / f"{path.stem}_slides.html").read_text("utf-8")
        links = re.findall(r'<a href="([^"]+)"', slides)
        assert "index.html" in links and all((tmp_path / link).exists() for link in links)
    first = (tmp_path / "00_start_here.html").read_text("utf-8")
    assert 'alt="C burns 7 of fuel' in first and "<p>C burns 7 of fuel" in first


def test_the_handout_opens_with_its_contents():
    page = contents_page().decode()
    links = re.findall(r'<a href="(\w+)\.html">(\d+)\. [^<]+</a><br>\w', page)
    assert "frontier?</a><br>The Malmquist productivity index" in page
    assert all(f'href="{path.stem}_slides.html"' in page for path in NOTEBOOKS)
    assert links == [(path.stem, str(number)) for number, path in enumerate(NOTEBOOKS)]


def test_a_lesson_is_named_in_any_usual_way(capsys):
    assert {*map(lesson_number, ["4", "04", "malmquist", "04_malmquist.ipynb"])} == {4}
    with pytest.raises(SystemExit):
        main(["demo", "99"])
    assert f"from 0 to {len(NOTEBOOKS) - 1}" in capsys.readouterr().err
