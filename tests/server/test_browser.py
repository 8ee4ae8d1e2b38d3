"""The web page in headless Chromium. Run it with `make test-browser`. PAGODA_SCREENSHOT names a file for a picture."""

import http.server
import os
import shutil
import threading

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

    def wait_until(self, holds):
        from selenium.webdriver.support.wait import WebDriverWait

        WebDriverWait(self.browser, 30, poll_frequency=0.1).until(lambda _: holds())

    def wait_for(self, selector, text):
        script = "return [...document.querySelectorAll(arguments[0])].some(e => e.offsetParent && e.innerText.includes(arguments[1]))"
        self.wait_until(lambda: self.browser.execute_script(script, selector, text))

    def run(self, query):
        self.all("#query")[0].clear()
        self.all("#query")[0].send_keys(query)
        self.browser.execute_script("document.getElementById('run').click()")


def test_a_query_is_answered_pictured_and_explained(browser):
    with serving("examples/animals/kb.ttl") as address:
        page = Page(browser, address)
        page.run("SELECT ?x { ?x :eats [ a :Plant ] }")
        page.wait_for("#summary", "4 answers, complete: lower bound 4, upper bound 6")
        assert [part.text for part in page.all("#bar span")] == ["4 in the lower bound", "2 refuted"]
        assert [row.text for row in page.all("#stages tbody tr")] == ["Bounds 4 all others", "Solver 0 2"]
        page.all("#classes summary")[0].click()
        page.wait_for("#tree", ":Mammal")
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


def test_a_resource_opens_and_the_address_keeps_the_state(browser, file):
    with serving(file(":Cat rdfs:subClassOf :Animal . :tom a :Cat ; rdfs:label 'Tom' .")) as address:
        page = Page(browser, address)
        page.all("#query")[0].clear()
        page.all("#query")[0].send_keys("SELECT ?x { ?x a :Ani")
        page.wait_for("#names", ":Animal")
        page.all("#query")[0].send_keys("\t}")
        page.all("#run")[0].click()
        page.wait_for("#results .label", "Tom")
        page.all("#results a")[0].click()
        page.wait_for("#facts .inferred", ":Animal")
        browser.refresh()
        page.wait_for("#facts .stated", ":Cat")
        page.wait_for("#summary", "1 answer")


def test_paging_download_cancel_and_why_on_a_wide_table(browser, file, tmp_path):
    with serving(file(" ".join(f":n{n} :t '{'a' * 300}' ." for n in range(150)))) as address:
        page = Page(browser, address)
        page.run("SELECT * { ?x :t ?t }")
        page.wait_for("#more", "1 to 100 of 150")
        page.all("#next")[0].click()
        page.wait_for("#more", "101 to 150 of 150")
        page.all("#results button")[0].click()
        page.wait_for(".why li", ":t")
        browser.execute_script("document.querySelector('#answers .scroll').scrollLeft = 900")
        frame, why = (page.all(selector)[0].rect for selector in ("#answers .scroll", ".why div"))
        assert frame["x"] <= why["x"] and why["x"] + why["width"] <= frame["x"] + frame["width"] + 1
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
        page.all("#download option[value=csv]")[0].click()
        page.wait_until((tmp_path / "answers.csv").exists)
        assert len((tmp_path / "answers.csv").read_text().splitlines()) == 151
        page.run("ASK { ?x :t ?t FILTER REGEX(?t, '^(a|aa)+\\\\1b') }")
        page.all("#cancel")[0].click()
        page.wait_for("#error", "Cancelled")


@pytest.mark.parametrize("is_allowed", [True, False])
def test_a_page_of_another_origin_reads_only_if_it_is_allowed(browser, is_allowed):
    script = """
        const headers = { "Content-Type": "application/sparql-query" };
        fetch(arguments[0], { method: "POST", headers, body: "ASK {}" })
            .then((reply) => reply.headers.get("X-Pagoda-Complete"), () => "blocked").then(arguments[1]);
    """
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        origin = f"http://127.0.0.1:{other.server_port}"
        with serving(EXAMPLES / "animals" / "kb.ttl", *["--allow-origin", origin] * is_allowed) as address:
            browser.get(origin)
            assert browser.execute_async_script(script, f"http://{address}/sparql") == (
                "true" if is_allowed else "blocked"
            )
        other.shutdown()
