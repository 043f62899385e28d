"""A real browser. Without one its tests are skipped, unless LEXFRONT_REQUIRE_BROWSER is set."""

import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("LEXFRONT_REQUIRE_BROWSER") else pytest.skip)("no Chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's report. No error may be logged, and nothing but the file itself requested."""
    page, trouble = browser.new_page(viewport={"width": 1440, "height": 1000}), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))

    def opened(result, *marks, **options):
        result.report(tmp_path / "report.html", *marks, **options)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield opened
    page.close()
    assert trouble == []
