"""Remakes the pictures of the README and the docs from the demo.

python -m benchmarks.screenshots [FOLDER]
"""

import re
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

from tests.support.browser import PHONE, find_chromium, sign_in_by_form
from tests.support.installation import Installation

DESKTOP = {"width": 1440, "height": 900}


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[1] / "docs" / "images")
    folder = parser.parse_args().folder
    with TemporaryDirectory() as data, Installation(Path(data)) as site, sync_playwright() as playwright:
        sign_ins = re.findall(r"(\w+) +username: (\S+) +password: (\S+)", site.serve("--demo").output)
        logins = {role: (username, password) for role, username, password in sign_ins}
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))

        def save(page: Page, name: str) -> None:
            page.mouse.move(0, 0)
            page.wait_for_load_state("networkidle")
            page.screenshot(path=folder / f"{name}.png")
            print(folder / f"{name}.png")

        page = browser.new_page(base_url=site.url, viewport=DESKTOP, locale="en-GB")
        sign_in_by_form(page, *logins["admin"])
        save(page, "home")
        page.goto("/plan/")
        save(page, "gantt")
        page.goto("/plan/team/")
        save(page, "team")
        page.goto("/plan/free-hours/")
        page.locator("[name=with]").first.check()
        page.wait_for_url(re.compile("with="))
        save(page, "free-hours")
        page.goto("/projects/")
        page.get_by_role("link", name="Brackenfold").first.click()
        save(page, "grid")
        page.get_by_role("link", name="Dates", exact=True).click()
        save(page, "dates")
        page.get_by_role("link", name="For the client").click()
        save(page, "client")

        phone = browser.new_page(base_url=site.url, viewport=PHONE, device_scale_factor=2, locale="en-GB")
        sign_in_by_form(phone, *logins["employee"])
        save(phone, "my-schedule")


if __name__ == "__main__":
    main()
