"""Trello's JSON, which is all that a free board exports, as the table that its CSV would be."""

from msgspec import Struct

from projects.exchange import limits
from projects.exchange.document import parse_json
from projects.exchange.readers.tables.sheet import Sheet
from projects.exchange.source import tidy

_HEADERS = "Card ID,Card Name,Card Description,Members,Start Date,Due Date,Due Complete,Last Activity Date,List Name,"
_HEADERS += "Board Name,Archived,Checklists"


class _Named(Struct, rename="camel"):
    id: str
    name: str | None = None
    full_name: str | None = None
    closed: bool = False


class _FieldValue(Struct, rename="camel"):
    id_custom_field: str
    value: dict[str, str] | None = None
    id_value: str | None = None


class _Option(Struct):
    id: str
    value: dict[str, str] = {}


class _Field(Struct):
    id: str
    name: str
    options: list[_Option] | None = None


class _Card(Struct, rename="camel"):
    id: str
    name: str
    desc: str | None = None
    closed: bool = False
    id_list: str = ""
    id_members: list[str] = []
    id_checklists: list[str] = []
    start: str | None = None
    due: str | None = None
    due_complete: bool = False
    date_last_activity: str | None = None
    custom_field_items: list[_FieldValue] = []


class _Board(Struct, rename="camel"):
    name: str
    cards: list[_Card]
    lists: list[_Named]
    members: list[_Named] = []
    custom_fields: list[_Field] = []


def trello_sheet(text: str) -> Sheet:
    board = parse_json(text, _Board, "Trello board")
    limits.check_count(len(board.cards), limits.MAX_ROWS, "cards")
    limits.check_count(len(board.cards) * len(board.custom_fields), limits.MAX_CELLS, "cells")
    limits.check_count(sum(len(card.id_members) for card in board.cards), limits.MAX_LINKS, "needs")
    lists = {each.id: each for each in board.lists}
    members = {each.id: tidy(each.full_name or each.id) for each in board.members}
    options = {option.id: option.value for field in board.custom_fields for option in field.options or []}
    rows = [[*_HEADERS.split(","), *(field.name for field in board.custom_fields)]]
    for card in board.cards:
        holder = lists.get(card.id_list, _Named(""))
        values = {one.id_custom_field: one.value or options.get(one.id_value or "") for one in card.custom_field_items}
        cells = [
            *(card.id, card.name, card.desc, "".join(f"{members.get(each, each)};" for each in card.id_members)),
            *(card.start, card.due, card.due_complete, card.date_last_activity, holder.name, board.name),
            *(card.closed or holder.closed, len(card.id_checklists)),
            *("".join((values.get(field.id) or {}).values()) for field in board.custom_fields),
        ]
        rows.append([str(cell or "").replace("\0", "") for cell in cells])
    return Sheet("", rows)
