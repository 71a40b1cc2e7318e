"""Reads settings from the environment, so that one that cannot be understood is refused by name."""

import os
from collections.abc import Callable
from datetime import datetime, time
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any, TypeVar
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

Value = TypeVar("Value")
Default = TypeVar("Default")
LOOPBACK_HOSTS = ("127.0.0.1", "localhost", "::1")


def setting(name: str, parse: Callable[[str], Value], default: Default) -> Value | Default:
    text = os.environ.get(name, "").strip()
    try:
        return parse(text) if text else default
    except ValueError as error:
        raise ImproperlyConfigured(f"{name}: {error}.") from error


def switch(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "on", "0", "false", "no", "off"):
        raise ValueError("use 1 or 0")
    return text.lower() in ("1", "true", "yes", "on")


def between(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and lowest <= int(text) <= highest):
            raise ValueError(f"use a whole number from {lowest} to {highest}")
        return int(text)

    return parse


def time_of_day(text: str) -> time:
    try:
        return datetime.strptime(text, "%H:%M").time()
    except ValueError:
        raise ValueError("use a time such as 02:30") from None


def log_level(text: str) -> str:
    if text.upper() not in ("DEBUG", "INFO", "WARNING", "ERROR"):
        raise ValueError("use debug, info, warning or error")
    return text.upper()


def site_url(text: str) -> str:
    url = urlsplit(text)
    if url.scheme not in ("http", "https") or not url.hostname or url.path.strip("/") or url.query or url.username:
        raise ValueError("use an address with no path, such as https://plan.example.com")
    usual_port = url.port == {"http": 80, "https": 443}[url.scheme]  # browsers leave it out of Origin
    return f"{url.scheme}://{url.netloc.rpartition(':')[0] if usual_port else url.netloc}".lower()


def networks(text: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(part, strict=False) for part in text.replace(",", " ").split()]
    except ValueError:
        raise ValueError("use addresses or networks, such as 10.0.0.5,10.1.0.0/16") from None


def mail_url(text: str) -> dict[str, Any]:
    url = urlsplit(text)
    if url.scheme not in environ.Env.EMAIL_SCHEMES:
        raise ValueError("use an address such as smtp+tls://user:password@mail.example.com:587")
    config: dict[str, Any] = environ.Env.email_url_config(text)
    if url.scheme == "smtps" and url.port not in (25, 587):  # on those ports it can only mean STARTTLS
        config |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    starttls, tls = (switch(str(config.get(name, False))) for name in ("EMAIL_USE_TLS", "EMAIL_USE_SSL"))
    if starttls and tls:
        raise ValueError("use either smtp+tls:// or smtp+ssl://")
    port = url.port or (465 if tls else 587 if starttls else 25)
    return config | {"EMAIL_USE_TLS": starttls, "EMAIL_USE_SSL": tls, "EMAIL_PORT": port}


def database_url(text: str) -> dict[str, Any]:
    if urlsplit(text).scheme not in ("postgres", "postgresql", "sqlite"):
        raise ValueError("use an address such as postgres://user:password@127.0.0.1/crewplan")
    config: dict[str, Any] = environ.Env.db_url_config(text)
    return config
