"""Users' names in the artifacts, as both of Prefect's UIs show them."""

import os
import shutil

import pandas as pd
import pytest
from prefect import flow
from prefect.client.schemas.filters import ArtifactFilter

from fleetplan.models.outcome import Outcome
from fleetplan.tasks.ui_artifacts import show_run
from tests.data.outputs import runs

NAMES = ["[a](/b)", "![a](/b.png)", "<b>x</b>", "*a*", "_a_", "A_320", "a|b", "`a`", "R&D", "&amp;", "# 1", "- a"]
NAMES += ["http://127.0.0.1/a", "a@b.invalid"]


@pytest.mark.services
@pytest.mark.parametrize("ui", ["", "v2/"])
def test_names_are_shown_as_they_are(server, ui):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("the pages are tested in Chromium, which is not on the PATH")
    summary = runs.hostile()[1].summary | {"warnings": NAMES}
    outcome = Outcome(summary, {"fleet_use": pd.DataFrame([{f"n{at}": name for at, name in enumerate(NAMES)}])})
    run = flow(lambda: show_run(outcome), name="names")(return_state=True).state_details.flow_run_id
    artifacts = server.read_artifacts(artifact_filter=ArtifactFilter(flow_run_id={"any_": [run]}))
    assert len(artifacts) == 2
    address = os.environ["PREFECT_API_URL"].removesuffix("api")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page()
        page.route(lambda url: not url.startswith(address), lambda route: route.abort())
        page.context.add_cookies([{"name": "prefect_ui_version", "value": "v2" if ui else "v1", "url": address}])
        for artifact in artifacts:
            page.goto(f"{address}{ui}artifacts/artifact/{artifact.id}")
            cell = "td" if artifact.type == "table" else "li"
            page.locator(f"{cell}:has-text('b.invalid')").wait_for()
            shown = page.locator(f"{cell}:has-text('b.invalid')").locator("..")
            assert shown.locator("a, img, b, em, h1").count() == 0
            texts = [text.strip() for text in shown.locator(cell).all_text_contents()]
            if ui and artifact.type == "table":  # V2 shows a cell as it is stored
                assert [text.replace("`", "").strip() for text in texts] == [name.replace("`", "") for name in NAMES]
            else:
                assert texts == NAMES
