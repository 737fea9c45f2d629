import os

import pytest
from support import program


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.delenv("TUTOR_LANG", raising=False)


@pytest.fixture(scope="session")
def visit(tmp_path_factory):
    """Opens an address in headless Chromium at a given width, and returns the driver."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    for flag in [
        *flags.split(),
        "disable-sync",
        "hide-scrollbars",
        f"user-data-dir={tmp_path_factory.mktemp('profile')}",
    ]:
        options.add_argument(f"--{flag}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    driver = webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver")))

    def open_at(address, width):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        driver.get(address)
        return driver

    yield open_at
    driver.quit()
