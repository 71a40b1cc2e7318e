import socket
from contextlib import ExitStack

import requests

from scheduler_site.commands.web import THREADS
from tests.support.installation import free_port, wait_for
from tests.support.server import on_test_database


def test_requests_that_stall_hold_up_no_other(transactional_db, tmp_path):
    with on_test_database(tmp_path) as site, ExitStack() as stalled:
        site.url = f"http://127.0.0.1:{(port := free_port())}"
        site.start("web", "--bind", f"127.0.0.1:{port}", "--processes", 1)
        wait_for(lambda: site.health()["status"] != "silent", "the web server")
        for _ in range(THREADS - 1):
            stalled.enter_context(socket.create_connection(("127.0.0.1", port))).sendall(b"GET /sign-in/ HT")
        with requests.Session() as kept_alive:
            assert [kept_alive.get(f"{site.url}/sign-in/", timeout=30).status_code for _ in range(3)] == [200] * 3
