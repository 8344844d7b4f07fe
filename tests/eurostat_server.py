"""A server on 127.0.0.1 that follows Eurostat's download protocol."""

import gzip

from tests.hfd_server import LocalServer

DATA, STATUS, COLLECT = "/sdmx/2.1/data/", "/1.0/async/status/", "/1.0/async/data/"


def soap(body):
    envelope = 'env:Envelope xmlns:env="urn:envelope" xmlns:a="urn:a" xmlns:b="urn:b"'
    return f'<?xml version="1.0"?>\n<{envelope}><env:Header/><env:Body>{body}</env:Body></env:Envelope>'.encode()


def fault(text):
    return soap(f"<env:Fault><faultcode>150</faultcode><faultstring>{text}</faultstring></env:Fault>")


class EurostatServer(LocalServer):
    """Serves TSVs by their online data codes. While `statuses` has any, requests are queued and polls take them."""

    def __init__(self, content):
        super().__init__(content)
        self.statuses = []

    @property
    def environment(self):
        return {"EUROSTAT_BASE_URL": self.url}

    def follow_protocol(self, handler, request):
        step, _, table = request.path.rpartition("/")
        if table not in self.content:
            handler.reply(404, fault(f"ERR_NOT_FOUND: {table}"))
        elif f"{step}/" == STATUS:
            status = f"<b:key>{table}</b:key><b:status>{self.statuses.pop(0)}</b:status>"
            handler.reply(200, soap(f"<a:asyncResponse><b:status>{status}</b:status></a:asyncResponse>"))
        elif f"{step}/" == DATA and self.statuses:
            queued = f"<queued><id>{table}</id><status>SUBMITTED</status></queued>"
            handler.reply(200, soap(f"<a:syncResponse>{queued}</a:syncResponse>"))
        else:
            handler.reply(200, gzip.compress(self.content[table], mtime=len(self.requests)))
