import io
import json
import socket
from urllib.parse import urlsplit

import requests

from projects.accounts.keys import create_key
from projects.models import Organisation, Plan, Project
from scheduler_site.chunked import joining_chunks
from tests.support.plans import make_plan


def in_chunks(body):
    return (body[place : place + 7] for place in range(0, len(body), 7))


def test_the_real_server_reads_a_body_sent_in_chunks(last_good_plan, admin, server):
    draft, key = make_plan(publish=False), f"Token {create_key(admin)}"

    def send(method, path, body):
        headers = {"Authorization": key, "Content-Type": "application/json"}
        chunks = in_chunks(json.dumps(body).encode())
        return requests.request(method, f"{server.url}/api/v1/{path}", data=chunks, headers=headers, timeout=60)

    assert send("PATCH", "calendar/", {"name": "Übersee"}).status_code == 200
    assert Organisation.get().name == "Übersee"
    assert send("POST", f"plans/{draft.pk}/publish/", {"replacing": 9999}).status_code == 409
    assert Plan.published() == last_good_plan

    upload = requests.Request("POST", f"{server.url}/api/v1/imports/", {"Authorization": key})
    upload.files = {"file": ("quay.csv", "Project,Activity,Days\nQuay,Dig,3\n")}
    upload = upload.prepare()
    del upload.headers["Content-Length"]
    assert requests.post(upload.url, in_chunks(upload.body), headers=upload.headers, timeout=60).ok
    assert Project.objects.filter(name="Quay").exists()

    with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 60) as line:
        line.sendall(b"PATCH /api/v1/calendar/ HTTP/1.1\r\nHost: localhost\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n")
        assert line.recv(12) == b"HTTP/1.1 400"


def status_of_chunked(**environ):
    statuses = []
    joining_chunks(None)({"HTTP_TRANSFER_ENCODING": "chunked", **environ}, lambda status, _: statuses.append(status))
    return int(statuses[0][:3])


def test_a_server_that_cannot_join_chunks_asks_for_a_length():
    assert status_of_chunked() == 411


def test_an_endless_body_is_not_read_to_its_end(settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE, body = 2**20, io.BytesIO(bytes(2**22))
    assert status_of_chunked(**{"wsgi.input": body, "wsgi.input_terminated": True}) == 413
    assert body.tell() < 2**21
