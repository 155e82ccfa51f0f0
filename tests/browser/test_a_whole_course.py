"""A student goes from lesson to lesson in Chromium: what stays in memory, and what covers a lab."""

import json

import pytest
from browsing import PATIENCE
from lessons import NOTEBOOKS
from playwright.sync_api import expect
from studying import student_at, wait_until

LESSONS = [path.stem for path in NOTEBOOKS]
NEWS = "Would you like to get notified about official Jupyter news?"
NOTIFICATION = "@jupyterlab/apputils-extension:notification"


def write_json(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(content))


def test_closed_lessons_give_way_but_not_the_last_two_nor_a_computation(chromium, tmp_path):
    with student_at(chromium, tmp_path, "a hub") as student:
        student.work_in("my_thesis")
        student.close()
        student.work_in(LESSONS[0])
        student.page.evaluate(
            "void tab.sessionContext.session.kernel.requestExecute({code: 'time.sleep(900)'})"
        )
        wait_until(lambda: student.kernels()[LESSONS[0]]["execution_state"] == "busy")
        student.close()
        for lesson in LESSONS[1:4]:
            student.work_in(lesson)
            student.close()
        student.work_in(LESSONS[4])
        wait_until(lambda: LESSONS[1] not in student.kernels())
        assert set(student.kernels()) == {"my_thesis", LESSONS[0], *LESSONS[2:5]}

        student.open(LESSONS[3])  # as if it had been closed by accident
        assert student.run("my_result")


def test_open_lessons_give_way_to_a_hubs_limit_and_keep_their_unsaved_text(chromium, tmp_path):
    with student_at(chromium, tmp_path, "a hub", MEM_LIMIT=str(2**30)) as student:
        student.work_in(LESSONS[0])
        student.page.evaluate(
            "window.first = tab; first.model.cells.get(0).sharedModel.setSource('my_note = 1')"
        )
        for lesson in LESSONS[1:4]:
            student.work_in(lesson)
        wait_until(lambda: set(student.kernels()) == set(LESSONS[2:4]))
        student.page.evaluate("first.context.save()")
        assert "my_note = 1" in (tmp_path / "course" / f"{LESSONS[0]}.ipynb").read_text()

        kernel_ids = {kernel["id"] for kernel in student.kernels().values()}
        student.page.goto("about:blank")  # to the server, this is a laptop that sleeps
        wait_until(lambda: not any(kernel["connections"] for kernel in student.kernels().values()))
        student.page.wait_for_timeout(3000)
        assert {kernel["id"] for kernel in student.kernels().values()} == kernel_ids
        student.arrive()  # which starts a kernel for each of the two tabs that have none
        wait_until(lambda: any(lesson in student.kernels() for lesson in LESSONS[:2]))
        student.page.wait_for_timeout(5000)
        wait_until(lambda: len(student.kernels()) == 3)
        for lesson in LESSONS[2:4]:
            student.open(lesson)
            assert student.run("my_result")


def news_setting(page):
    return page.evaluate(
        """async (plugin) => {
            const {schema, settings} = await jupyterapp.serviceManager.settings.fetch(plugin);
            return settings.fetchNews ?? schema.properties.fetchNews.default;
        }""",
        NOTIFICATION,
    )


def test_a_jupyterlab_that_we_did_not_start_still_offers_news(chromium, tmp_path):
    with student_at(chromium, tmp_path, "a hub") as student:
        expect(student.page.get_by_text(NEWS)).to_be_visible(timeout=1000 * PATIENCE)
        assert news_setting(student.page) == "none"


@pytest.mark.parametrize("launcher", ["dea-teach lab", "Binder"])
def test_no_news_is_offered_and_the_users_own_settings_hold(launcher, chromium, tmp_path):
    in_their_home = tmp_path / "JUPYTER_CONFIG_DIR" / "labconfig" / "page_config.json"
    on_their_path = tmp_path / "theirs" / "labconfig" / "page_config.json"
    unwanted = {
        in_their_home: "@jupyterlab/application-extension:logo",
        on_their_path: "@jupyterlab/help-extension:about",
    }
    for path, plugin in unwanted.items():
        write_json(path, {"disabledExtensions": {plugin: True}})
    their_path = str(tmp_path / "theirs")
    with student_at(chromium, tmp_path, launcher, JUPYTER_CONFIG_PATH=their_path) as student:
        page = student.page
        assert news_setting(page) == "false"
        page.wait_for_timeout(3000)
        assert page.get_by_text(NEWS).count() == 0
        for path, plugin in unwanted.items():
            assert not page.evaluate("plugin => jupyterapp.isPluginActivated(plugin)", plugin)
            assert json.loads(path.read_text()) == {"disabledExtensions": {plugin: True}}

        page.evaluate(
            "([plugin, choice]) => jupyterapp.serviceManager.settings.save(plugin, choice)",
            [NOTIFICATION, '{"fetchNews": "none"}'],
        )
        student.arrive()
        expect(page.get_by_text(NEWS)).to_be_visible(timeout=1000 * PATIENCE)
