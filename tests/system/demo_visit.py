import re

import requests


def visit_demo(site, server):
    """Signs in with the printed password, and finds a plan that a worker made and published."""
    password = re.search(r"username: admin +password: (\S+)", server.output)[1]
    with requests.Session() as browser:
        browser.get(f"{site.url}/sign-in/", timeout=60)
        form = {"username": "admin", "password": password, "csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        home = browser.post(f"{site.url}/sign-in/", form, timeout=60)
        assert home.status_code == 200
        assert "sign-in" not in home.url
        reference = browser.get(f"{site.url}/api/v1/docs/", timeout=60)
        static = re.findall(r'"(/static/[^"]+)"', home.text + reference.text)
        assert len(static) > 3 and any("swagger" in path for path in static)
        assert {browser.get(site.url + path, timeout=60).status_code for path in static} == {200}
    headers = {"Authorization": f"Token {site.run('token', 'admin').stdout.strip()}"}
    (plan,) = requests.get(f"{site.url}/api/v1/plans/", headers=headers, timeout=60).json()["results"]
    assert plan["is_published"]
    return password
