from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

import msgspec
from rest_framework.renderers import JSONRenderer
from rest_framework.utils.encoders import JSONEncoder


class Confidential:
    """Money in an answer. It is written as null unless the caller may see money, whichever route it is on."""

    def __init__(self, value: object) -> None:
        self.value = value


def _plain(value: object, *, shows_money: Callable[[], bool]) -> object:
    if isinstance(value, Confidential):
        return value.value if shows_money() else None
    # msgspec takes no subclass of str, such as an error's detail.
    return str.__str__(value) if isinstance(value, str) else JSONEncoder().default(value)


class JsonRenderer(JSONRenderer):
    """Several times as fast as the standard library, on long lists of dates."""

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        context = renderer_context or {}

        @cache
        def shows_money() -> bool:
            return bool(getattr(getattr(context.get("request"), "user", None), "may_see_money", False))

        if data is None:
            return b""
        text = msgspec.json.Encoder(enc_hook=partial(_plain, shows_money=shows_money), decimal_format="number").encode(
            data
        )
        indent = self.get_indent(accepted_media_type or "", context)
        return msgspec.json.format(text, indent=indent) if indent else text
