"""Bring the database up to date and serve the site."""

import socket
from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandError
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from mu_site import data_folder
from uncertainty.examples.demo import prepare_demo
from uncertainty.keeping.upgrade import bring_up_to_date
from uncertainty.management.base import PlainCommand
from uncertainty.models import User

DEFAULT_PORT = 8000
EVERY_ADDRESS = ("0.0.0.0", "::")
LARGEST_REQUEST = 110 * 2**20


class Command(PlainCommand):
    help = "Migrate the database and serve Incerta."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this PC only)")
        parser.add_argument("--port", type=int, help=f"default: {DEFAULT_PORT}, or the next free one; 0: any free one")
        parser.add_argument("--demo", action="store_true", help="serve the examples from a data folder of their own")

    def handle(self, *args: Any, host: str, port: int | None, demo: bool, **options: Any) -> None:
        if demo and not settings.DEMO:
            raise CommandError("Write --demo in full, so that the demo gets a data folder of its own.")
        listener = _listen(host, port)
        if copy := bring_up_to_date():
            self.stdout.write(f"The database was upgraded. A copy from before is at {copy}")
        call_command("clearsessions")
        accounts = prepare_demo() if demo else []

        shown = "127.0.0.1" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        settings.ALLOWED_HOSTS += [shown, socket.gethostname()]
        address = f"http://{shown}:{listener.getsockname()[1]}"
        if User.objects.exists():
            self.stdout.write(f"Incerta is running at {address}")
        else:
            self.stdout.write(
                f"Incerta is running. Create the first account at {address}{reverse('setup')}"
                f"?code={data_folder.setup_code()}"
            )
        for role, username, password in accounts:
            self.stdout.write(f"  {role}: user name {username}, password {password}")
        self.stdout.write(f"Data folder: {settings.DATA_DIR}\nStop with Ctrl+C.")
        self.stdout.flush()
        waitress.serve(
            get_wsgi_application(),
            sockets=[listener],
            threads=8,
            ident="Incerta",
            max_request_body_size=LARGEST_REQUEST,
            clear_untrusted_proxy_headers=settings.SECURE_PROXY_SSL_HEADER is None,
        )


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 20) if port is None else [port]:
        try:
            return socket.create_server((host, candidate), family=family)
        except (OSError, OverflowError) as error:
            cause = error
    raise CommandError(f"Cannot listen on {host}, port {candidate}: {cause}. Choose another with --host or --port.")
