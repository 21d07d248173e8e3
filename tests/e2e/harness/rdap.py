"""An RDAP server over HTTPS, and an HTTPS proxy, both on loopback."""

import json
import select
import socket
import ssl
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Mapping, NamedTuple, Sequence

from .daemon import Json
from .process import Sandbox, output_of, tool

DAY = 86400
# The certificate also has this name, which only the proxy can reach.
PROXIED_HOST = "rdap.registrar.test"
NO_PROXY = {"no_proxy": "*"}


class Reply(NamedTuple):
    status: int
    body: bytes = b""
    headers: Mapping[str, str] = {}


def date_in(days: int) -> str:
    return time.strftime("%Y-%m-%dT00:00:00Z", time.gmtime(time.time() + days * DAY))


def domain_object(name: str, expires: str, status: Sequence[str] = ("client transfer prohibited",),
                  link: str = "") -> Json:
    return {"objectClassName": "domain", "ldhName": name.upper(), "status": list(status),
            "events": [{"eventAction": "expiration", "eventDate": expires}],
            "links": [{"rel": "related", "type": "application/rdap+json", "href": link}] if link else [],
            "entities": [{"roles": [role], "vcardArray": ["vcard", [["fn", {}, "text", fn]]]}
                         for role, fn in (("registrant", "Private Holder"), ("registrar", "First Registrar"))]}


class _QuietHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, format: str, *args: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    def handle_error(self, request: Any, client_address: Any) -> None:
        """Clients hang up on purpose: on a certificate that they do not trust, and on an answer that is too large."""

    def start(self, sandbox: Sandbox) -> None:
        threading.Thread(target=self.serve_forever, daemon=True).start()
        sandbox.callback(self.server_close)
        sandbox.callback(self.shutdown)


class RdapServer:
    """Serves a bootstrap file that names itself for `test`, what it is given, and 404 for the rest."""

    def __init__(self, sandbox: Sandbox, name: str = "rdap") -> None:
        folder = sandbox.folder(name)
        self.certificate = folder / "certificate.pem"
        output_of([tool("openssl"), "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                   "-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:127.0.0.1,DNS:{PROXIED_HOST}",
                   "-keyout", "key.pem", "-out", self.certificate], folder)
        replies: dict[str, Reply] = {}
        requests: list[tuple[str, float]] = []
        self.replies, self.requests = replies, requests

        class Handler(_QuietHandler):
            def do_GET(self) -> None:
                requests.append((self.path, time.monotonic()))
                reply = replies.get(self.path, Reply(404))
                self.send_response(reply.status)
                for key, value in {"Content-Length": str(len(reply.body)), **reply.headers}.items():
                    self.send_header(key, value)
                self.end_headers()
                self.wfile.write(reply.body)

        server = _Server(("127.0.0.1", 0), Handler)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.certificate, folder / "key.pem")
        server.socket = context.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
        server.start(sandbox)
        self.port = server.server_port
        self.url = f"https://127.0.0.1:{self.port}"
        self.serve("/dns.json", {"services": [[["test"], [self.url + "/"]]]})
        self.settings = {"bootstrap": self.url + "/dns.json", "ca_file": str(self.certificate)}

    def serve(self, path: str, content: Json) -> None:
        self.replies[path] = Reply(200, json.dumps(content).encode())

    def paths(self) -> list[str]:
        return [path for path, _ in self.requests]


class Proxy:
    """Connects every client to one port on loopback, whatever it asks for."""

    def __init__(self, sandbox: Sandbox, port: int) -> None:
        targets: list[str] = []
        self.targets = targets

        class Handler(_QuietHandler):
            def do_CONNECT(self) -> None:
                targets.append(self.path)
                self.close_connection = True
                with socket.create_connection(("127.0.0.1", port)) as upstream:
                    self.send_response(200)
                    self.end_headers()
                    other = {self.connection: upstream, upstream: self.connection}
                    while True:
                        source = select.select(list(other), [], [])[0][0]
                        if not (data := source.recv(65536)):
                            return
                        other[source].sendall(data)

        server = _Server(("127.0.0.1", 0), Handler)
        server.start(sandbox)
        self.url = f"http://127.0.0.1:{server.server_port}"
