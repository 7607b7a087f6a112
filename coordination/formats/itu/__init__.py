"""ITU electronic notices of type T12 (item 3.3), as text and as XML."""

from coordination.formats.itu.reading import read_text, read_xml
from coordination.formats.itu.writing import write_text, write_xml

__all__ = ["read_text", "read_xml", "write_text", "write_xml"]
