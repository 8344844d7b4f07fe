"""A server on 127.0.0.1 that follows HFD's download protocol, and misbehaves on request."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

LOGIN = "/Account/Login"
ZIP = "/File/Download/Files/zip/HFD.zip"
TOKEN = "form+token/1"
FORM_COOKIE = "Antiforgery=paired-with-token"
SESSION_COOKIE = "Authorization=signed-in-secret"
LOGIN_PAGE = f"""<!DOCTYPE html>
<html><body><form method="post" action="{LOGIN}">
<input name="Email"><input type="password" name="Password">
<input type="hidden" value="{TOKEN.replace("+", "&#x2B;")}" name="__RequestVerificationToken" />
</form></body></html>""".encode()
REGISTRATION_PAGE = b"<!DOCTYPE html>\n<html><body><h1>Registration</h1>Accept the user agreement.</body></html>"


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    cookies: str
    body: str
    query: str


class LocalServer:
    """In a `with` block it answers at `url` with `follow_protocol`, and keeps the `requests`.

    `faults["GET", path]` is a list of functions of the handler; each answers one request in place of the protocol.
    """

    def __init__(self, content):
        self.content = content
        self.faults = {}
        self.requests = []
        self.closing = threading.Event()

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.site = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()


class HfdServer(LocalServer):
    """Serves a zip to `email` and `password`."""

    email = "demographer@example.org"
    password = "pa55 wörd&=+secret"

    def __init__(self, content, *, agreement_accepted=True):
        super().__init__(content)
        self.agreement_accepted = agreement_accepted

    @property
    def environment(self):
        return {"HFD_EMAIL": self.email, "HFD_PASSWORD": self.password, "HFD_BASE_URL": self.url}

    def follow_protocol(self, handler, request):
        if (request.method, request.path) == ("GET", LOGIN):
            handler.reply(200, LOGIN_PAGE, {"Set-Cookie": f"{FORM_COOKIE}; path=/; httponly"})
        elif request.path == LOGIN:
            self._sign_in(handler, request)
        elif request.path == ZIP and SESSION_COOKIE in request.cookies and self.agreement_accepted:
            handler.reply(200, self.content, {"Content-Type": "application/zip"})
        elif request.path == ZIP:
            handler.reply(302, headers={"Location": "/Account/Register"})
        elif request.path == "/Account/Register":
            handler.reply(200, REGISTRATION_PAGE)
        else:
            handler.reply(404)

    def _sign_in(self, handler, request):
        form = {name: values[0] for name, values in parse_qs(request.body, keep_blank_values=True).items()}
        if form.pop("__RequestVerificationToken", None) != TOKEN or FORM_COOKIE not in request.cookies:
            handler.reply(400)
        elif form == {"Email": self.email, "Password": self.password, "ReturnUrl": ""}:
            handler.reply(302, headers={"Location": "/", "Set-Cookie": f"{SESSION_COOKIE}; path=/; httponly"})
        else:
            handler.reply(200, LOGIN_PAGE)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, path = self.server.site, urlsplit(self.path).path
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        request = Request(self.command, path, self.headers.get("Cookie", ""), body, urlsplit(self.path).query)
        site.requests.append(request)
        with suppress(ConnectionError):
            if faults := site.faults.get((self.command, path)):
                faults.pop(0)(self)
            else:
                site.follow_protocol(self, request)

    def do_POST(self):
        self.do_GET()

    def reply(self, status, body=b"", headers=None):
        self.send_response(status)
        for name, value in ({"Content-Type": "text/html", "Content-Length": len(body)} | (headers or {})).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Keep the tests' output clean."""


def answer(status, body=b"", headers=None):
    return lambda handler: handler.reply(status, body, headers)


def redirect(location, status=302):
    return answer(status, headers={"Location": location})


def cut_off(handler):
    content = handler.server.site.content
    handler.reply(200, content[: len(content) // 2], {"Content-Length": len(content)})


def hang(handler):
    handler.server.site.closing.wait()


def trickle(start):
    """Send `start`, then a byte now and then, for ever."""

    def fault(handler):
        handler.wfile.write(start)
        while not handler.server.site.closing.wait(0.02):
            handler.wfile.write(b"x")

    return fault
