"""The web page in headless Chromium. Run it with `make test-browser`. PAGODA_SCREENSHOT names a file for a picture."""

import os
import shutil

import pytest
from helpers import EXAMPLES, serving

pytestmark = pytest.mark.browser

LABEL = "<img src=x onerror=document.title=1><b>bold</b>"
QUIET = ("background-networking", "component-update", "sync", "quic", "gpu")


@pytest.fixture(scope="module")
def browser():
    from selenium import webdriver

    chromium, driver = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
    assert chromium and driver, "install Chromium and ChromeDriver"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for argument in (
        "--headless",
        "--no-first-run",
        "--window-size=1280,860",
        *(f"--disable-{name}" for name in QUIET),
    ):
        options.add_argument(argument)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as found:
        yield found


class Page:
    def __init__(self, browser, address):
        self.browser = browser
        browser.get(f"http://{address}/")
        self.wait_for("#loaded", "triples")

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def wait_for(self, selector, text):
        from selenium.webdriver.support.wait import WebDriverWait

        script = "return [...document.querySelectorAll(arguments[0])].some(e => e.offsetParent && e.innerText.includes(arguments[1]))"
        WebDriverWait(self.browser, 30).until(lambda _: self.browser.execute_script(script, selector, text))

    def run(self, query):
        self.all("#query")[0].clear()
        self.all("#query")[0].send_keys(query)
        self.all("#run")[0].click()


def test_a_query_is_answered_pictured_and_explained(browser):
    with serving("examples/animals/kb.ttl", "--without", "rewriting") as address:
        page = Page(browser, address)
        page.run("SELECT ?x WHERE {\n  ?x :eats _:y .\n  _:y a :Plant .\n}")
        page.wait_for("#summary", "4 answers, complete")
        assert [part.text for part in page.all("#bar span")] == ["3 in the lower bound", "1 proved", "2 refuted"]
        assert [row.text for row in page.all("#stages tbody tr")] == ["Bounds 3 all others", "Solver 1 2"]
        next(row for row in page.all("#results tr") if ":rabbit" in row.text).find_element("tag name", "button").click()
        page.wait_for(".why", ":rabbit Type :Herbivore")
        if picture := os.environ.get("PAGODA_SCREENSHOT"):
            browser.save_screenshot(picture)
        page.all("#encodings summary")[0].click()
        page.wait_for("#program", "not_meat_eater(X) :- folivore(X).")
        fetched = browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
        assert all(name.startswith(f"http://{address}/") for name in fetched)


def test_every_example_runs_and_an_error_is_shown(browser):
    with serving(EXAMPLES / "animals" / "kb.ttl") as address:
        page = Page(browser, address)
        for example in page.all("#examples option")[1:]:
            example.click()
            page.wait_for("#summary", ", complete")
        page.run("SELECT")
        page.wait_for("#error", "not valid SPARQL")
        assert not page.all("#answers")[0].is_displayed()


def test_a_label_holding_html_stays_text(browser, file):
    with serving(file(f":a rdfs:label '{LABEL}' .")) as address:
        page = Page(browser, address)
        page.run("SELECT ?l { :a rdfs:label ?l }")
        page.wait_for("#results", LABEL)
        page.all("#results button")[0].click()
        page.wait_for(".why li", LABEL)
        assert (page.all("main img, main b"), browser.title) == ([], "pagoda-asp")
