"""Opens what attachments hold: forwarded messages, winmail.dat, zip files and signed containers."""

import io
import mimetypes
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from coordination.formats.limits import MAX_UNPACKED_BYTES, MEGABYTE
from coordination.formats.mime import headers, outlook, parts, plain, winmail
from coordination.formats.mime.attachment import BINARY, EML, Attachment, file_name
from coordination.formats.mime.parts import MAX_PARTS, Contents, PastLimit
from coordination.words import NOTHING, Statement, say

MAX_DEPTH = 5


_SIGNED = (".asice", ".sce", ".asics", ".scs", ".edoc", ".bdoc")
_PACKAGING = ("META-INF/", "__MACOSX/")
_UTF8_NAMES = 0x800
_LINE_COST = 76  # the parser takes as long over an empty line as over a full one


@dataclass
class Unpacked:
    """Every file in the order of the message, each container just before what it holds."""

    files: list[Attachment] = field(default_factory=list)
    leaves: list[Attachment] = field(default_factory=list)  # those that were not opened
    opened: list[Contents] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)  # of forwarded messages and winmail.dat
    problems: list[Statement] = field(default_factory=list)
    bytes_left: int = MAX_UNPACKED_BYTES

    def spend(self, size: int) -> None:
        if size > self.bytes_left:
            raise PastLimit(say("mime.unpacks_too_large", mb=MAX_UNPACKED_BYTES // MEGABYTE))
        self.bytes_left -= size


def split(raw: bytes) -> Contents:
    """A message in either of the forms in which mail programs save one."""
    if raw.startswith(outlook.MARK):
        return outlook.split(raw)
    if raw.startswith((b"\xff\xfe", b"\xfe\xff")):  # saved again by a Windows editor
        raw = raw.decode("utf-16", "replace").encode()
    return parts.split(raw.removeprefix(b"\xef\xbb\xbf").lstrip())


def unpack(files: list[Attachment]) -> Unpacked:
    unpacked = Unpacked()
    for file in files:
        _add(file, unpacked, depth=0)
    return unpacked


def _add(file: Attachment, unpacked: Unpacked, depth: int, container: str = "", signed: bool = False) -> None:
    signed = signed or _is_signed(file)
    file = replace(file, note=_note(container, signed) or file.note)
    unpacked.files.append(file)
    contents = _open(file, unpacked, depth)
    if contents is None:
        unpacked.leaves.append(file)
        return
    unpacked.opened.append(contents)
    unpacked.problems += [
        say("mime.in_file", name=file.name, problem=problem) for problem in contents.problems
    ]
    stated = [(name, headers.value(contents.head, name)) for name in ("From", "Date", "Subject")]
    if body := "\n\n".join(contents.texts).strip():
        heading = "".join(f"{name}: {value}\n" for name, value in stated if value)
        unpacked.texts.append(f"----- {file.name} -----\n{heading}\n{body}" if heading else body)
    for inner in contents.files:
        _add(inner, unpacked, depth + 1, file.name, signed)


def _note(container: str, signed: bool) -> Statement:
    if container:
        return say("mime.from_unverified" if signed else "mime.from_container", container=container)
    return say("mime.unverified") if signed else NOTHING


def _open(file: Attachment, unpacked: Unpacked, depth: int) -> Contents | None:
    try:
        opener = _opener(file, unpacked)
        if opener is None:
            return None
        if depth >= MAX_DEPTH:
            raise PastLimit(say("mime.too_deep", most=MAX_DEPTH))
        unpacked.spend(len(file.data))
        contents = opener(file.data)
        if len(unpacked.files) + len(contents.files) > MAX_PARTS:
            raise PastLimit(say("mime.too_many_files", most=MAX_PARTS))
    except PastLimit as limit:
        unpacked.problems.append(say("mime.file_not_opened", name=file.name, cause=limit.statement))
    except Exception:  # the libraries behind these formats raise every kind of error on a damaged file
        unpacked.problems.append(say("mime.file_damaged", name=file.name))
    else:
        return contents
    return None


def _suffix(file: Attachment) -> str:
    return PurePosixPath(file.name).suffix.lower()


def _is_signed(file: Attachment) -> bool:
    marked = file.data.startswith(b"PK") and b"application/vnd.etsi.asic" in file.data[:120]
    return (
        marked or _suffix(file) in (*_SIGNED, ".p7s") or file.content_type.endswith(("signature", "/signed"))
    )


def _opener(file: Attachment, unpacked: Unpacked) -> Callable[[bytes], Contents] | None:
    """Workbooks are zip files too, and old ones compound files, so the name counts as well as the content."""
    suffix, stated = _suffix(file), file.content_type
    if file.data.startswith(winmail.MARK):
        return winmail.split
    if stated in (EML, "message/global", "multipart/signed") or suffix in (".eml", ".msg"):
        unpacked.spend(parts.count_lines(file.data) * _LINE_COST)
        return split
    if suffix in (".p7m", ".cdoc", ".cdoc2", ".7z", ".rar", ".ddoc"):
        raise PastLimit(say("mime.open_by_hand"))
    unnamed_zip = not suffix and "zip" in stated
    if suffix in (".zip", *_SIGNED) or unnamed_zip or (file.data.startswith(b"PK") and _is_signed(file)):
        return lambda data: _unzip(data, unpacked)
    return None


def _unzip(data: bytes, unpacked: Unpacked) -> Contents:
    if data.count(b"PK\x01\x02") > 20 * MAX_PARTS:  # before the whole directory is read
        raise PastLimit(say("mime.too_many_files", most=MAX_PARTS))
    contents = Contents()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = [entry for entry in archive.infolist() if _is_document(entry)]
        # The other methods unpack all that they are given, whatever size the directory states.
        if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in entries):
            raise PastLimit(say("mime.unusual_packing"))
        unpacked.spend(sum(entry.file_size for entry in entries))
        for entry in entries:
            name = file_name(_entry_name(entry))
            with archive.open(entry) as packed:
                content = packed.read(entry.file_size + 1)
            contents.files.append(Attachment(name, mimetypes.guess_type(name)[0] or BINARY, content))
    return contents


def _is_document(entry: zipfile.ZipInfo) -> bool:
    return not (entry.is_dir() or entry.filename == "mimetype" or entry.filename.startswith(_PACKAGING))


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Windows writes names in the DOS code page, which in both countries is 775."""
    if entry.flag_bits & _UTF8_NAMES:
        return entry.filename
    return plain.decode(entry.filename.encode("cp437"), "cp775")
