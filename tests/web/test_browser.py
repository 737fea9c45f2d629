"""`tutor serve` through headless Chromium, by keyboard alone."""

import subprocess
import sys

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "tutor", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield next(word for word in server.stdout.readline().split() if word.startswith("http://127.0.0.1:"))
        server.terminate()


def press(browser, *keys, until):
    ActionChains(browser).send_keys(*keys).perform()
    return WebDriverWait(browser, 60).until(lambda _: browser.find_elements("css selector", until))[-1].text


def test_a_wrong_answer_a_hint_a_right_answer_and_the_finish(visit, address):
    browser = visit(address + "en/exercise16/practice?iterations=1", 375)
    assert "1" in press(browser, "(1, -1)", until="output math")
    assert "points uphill" in press(browser, Keys.ENTER, until=".told.incorrect")
    assert "The idea" in press(browser, Keys.TAB, Keys.TAB, Keys.ENTER, until=".told.hint")
    assert "Right." in press(browser, Keys.HOME, "-", Keys.ENTER, until=".told.correct")
    press(browser, "1", Keys.ENTER, until="#question-3")
    summary = press(browser, "[-1; 1]", Keys.ENTER, until=".summary")
    assert "2 of 3" in summary and "wrong tries: 1, hints: 1" in summary
    assert "Step 1 of" in press(browser, Keys.TAB, Keys.ENTER, until="#question-1:not(#log *)")
    assert "variant=" in browser.current_url


@pytest.mark.parametrize(
    "page", ["it/", "en/kkt", "en/exercise16/solution", "it/exercise16/practice", "it/exercise16/marks"]
)
def test_pages_fit_a_phone_and_load_only_from_the_server(visit, address, page):
    browser = visit(address + page, 360)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    loaded = browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
    assert loaded and all(name.startswith(address) for name in loaded)
