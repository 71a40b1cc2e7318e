"""Django takes a body with no Content-Length to be empty. This reads one that is sent in chunks, or refuses it."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.http import JsonResponse

PIECE = 2**16


def joining_chunks(application: WSGIApplication) -> WSGIApplication:
    def respond(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if "HTTP_TRANSFER_ENCODING" not in environ or environ.get("CONTENT_LENGTH"):
            return application(environ, start)
        if not environ.get("wsgi.input_terminated"):  # gunicorn joins the chunks; `runserver` does not
            return _refuse(start, "This server needs a Content-Length with each body.", 411)
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        with SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            try:
                while body.tell() <= most and (piece := environ["wsgi.input"].read(PIECE)):
                    body.write(piece)
            except Exception:  # WSGI leaves it to each server which errors it raises
                return _refuse(start, "The body's chunks are damaged or cut short.", 400)
            if (length := body.tell()) > most:
                return _refuse(start, f"The body is larger than {most // 2**20} MB.", 413)
            body.seek(0)
            return application(environ | {"CONTENT_LENGTH": str(length), "wsgi.input": body}, start)

    return respond


def _refuse(start: StartResponse, detail: str, status: int) -> JsonResponse:
    response = JsonResponse({"detail": detail}, status=status)
    start(f"{status} {response.reason_phrase}", list(response.items()))
    return response
