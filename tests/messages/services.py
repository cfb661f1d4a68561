"""A real SMTP server and a stand-in for an SMS service, both on loopback."""

import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from aiosmtpd.controller import Controller


class MailServer:
    def __init__(self, **options):
        with socket.socket() as listener:
            listener.bind(("127.0.0.1", 0))
            self.port = listener.getsockname()[1]
        self.url = f"mailto://127.0.0.1:{self.port}?from=office@yard.example"
        self.mails, self.on_mail, self._options, self._controller = [], lambda: None, options, None
        self.start()

    def start(self):
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, **self._options)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
        self._controller = None

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.on_mail()
        if any(address.startswith("nobody@") for address in envelope.rcpt_tos):
            return "550 No such mailbox"
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail.recipients, mail.text = envelope.rcpt_tos, mail.get_content().replace("\r\n", "\n")
        self.mails.append(mail)
        return "250 OK"

    def to(self, address):
        return [mail for mail in self.mails if address in mail.recipients]


class SmsService:
    def __init__(self):
        self.texts, self.status = [], 200
        service = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                posted = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                service.texts += [posted] if service.status == 200 else []
                self.send_response(service.status)
                self.end_headers()

            def log_message(self, *line):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://office:sms-s3cret@127.0.0.1:{self._server.server_port}/sms"
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def to(self, number):
        return [text["message"] for text in self.texts if text["to"] == number]
