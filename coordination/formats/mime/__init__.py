"""E-mail as bytes: writing ours, and reading whatever arrives."""

from coordination.formats.mime.attachment import Attachment
from coordination.formats.mime.compose import as_draft, compose, is_address
from coordination.formats.mime.message import MAX_MESSAGE_BYTES, Message, read, suffix
from coordination.formats.mime.searchable import Searchable, search

__all__ = [
    "MAX_MESSAGE_BYTES",
    "Attachment",
    "Message",
    "Searchable",
    "as_draft",
    "compose",
    "is_address",
    "read",
    "search",
    "suffix",
]
