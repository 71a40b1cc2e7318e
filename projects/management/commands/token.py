from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from projects.accounts.keys import create_key
from projects.models import User
from projects.storage.leavers import is_let_in


class Command(BaseCommand):
    help = "Prints a new API key, to be sent as `Authorization: Token KEY`."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first() if username.isprintable() else None
        if user is None:
            raise CommandError(f"There is no login named {username!r}.")
        if not is_let_in(user):
            raise CommandError(f"The login {username!r} is deactivated.")
        self.stdout.write(create_key(user, "Command line"))
