"""A webhook on loopback, and a Prefect notification block that posts to it."""

import contextlib
import json
import threading
import uuid
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

from prefect.blocks.notifications import CustomWebhookNotificationBlock


@contextlib.contextmanager
def listening():
    """Its `block` is saved on the current server. `received` fills with the posts, which get the reply `status`."""
    listener = SimpleNamespace(received=[], status=200)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            listener.received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(listener.status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        name, listener.address = uuid.uuid4().hex, f"127.0.0.1:{server.server_port}"
        content = {"subject": "{{subject}}", "body": "{{body}}"}
        url = f"http://{listener.address}/private-token"
        CustomWebhookNotificationBlock(name=name, url=url, json_data=content).save(name)
        listener.block = f"custom-webhook/{name}"
        try:
            yield listener
        finally:
            server.shutdown()
