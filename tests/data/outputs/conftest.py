import shutil

import pytest

from tests.data.outputs import runs

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")


@pytest.fixture(scope="session")
def solved():
    return runs.solved()


@pytest.fixture(scope="session")
def solved_folder(solved, tmp_path_factory):
    """Shared, so not to be changed."""
    stages = [{"name": "solve", "cached": False, "seconds": 1.5}]
    return runs.written(
        tmp_path_factory.mktemp("solved"), solved, stages=stages, ssim=b"1AIRLINE\r\n", name="Two spokes"
    )


@pytest.fixture
def own_folder(solved_folder, tmp_path):
    return shutil.copytree(solved_folder, tmp_path / "run")


@pytest.fixture(scope="session")
def hostile_folder(tmp_path_factory):
    return runs.written(tmp_path_factory.mktemp("hostile"), runs.hostile(), name=runs.HOSTILE[3])


# Playwright keeps an event loop running on this thread, so it must be gone before other modules' tests start.
@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="the pages are tested with Playwright")
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        pytest.skip("the pages are tested in Chromium, which is not on the PATH")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Opens a file, and fails the test on any console error, dialog or request for anything else."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    opened, trouble = [], []
    page.on("console", lambda message: message.type in ("error", "warning") and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url in opened or trouble.append(request.url))

    def open_file(path):
        opened.append(path.as_uri())
        page.goto(opened[-1])
        return page

    yield open_file
    page.close()
    assert trouble == []
