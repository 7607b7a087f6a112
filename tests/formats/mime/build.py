"""Messages and containers as other programs write them, built without the code under test."""

import base64
import io
import struct
import zipfile

NOTICE = "<HEAD>\r\nt_char_set=ISO-8859-1\r\nt_site_name=Võru\r\n</HEAD>\r\n".encode("latin-1")


def eml(body=b"We agree.", **headers):
    """`in_reply_to="…"` gives In-Reply-To, and None leaves a header out."""
    usual = {
        "from_": "Mari Tamm <coordination@est.example>",
        "to": "coordination@lva.example",
        "subject": "RE: Request LVA-2027-0001",
        "date": "Mon, 11 Jan 2027 09:00:00 +0200",
        "message_id": "<reply-1@est.example>",
    }
    return part(body, **usual | headers)


def part(body, **headers):
    head = b"".join(
        name.strip("_").replace("_", "-").title().encode() + b": " + _bytes(value) + b"\r\n"
        for name, value in headers.items()
        if value is not None
    )
    return head + b"\r\n" + _bytes(body)


def _bytes(value):
    return value.encode() if isinstance(value, str) else value


def multipart(*parts, subtype="mixed", boundary="b", build=eml, **headers):
    mark = f"--{boundary}".encode()
    body = b"".join(mark + b"\r\n" + each + b"\r\n" for each in parts) + mark + b"--\r\n"
    return build(body, content_type=f'multipart/{subtype}; boundary="{boundary}"', **headers)


def file(name, data, content_type="application/octet-stream"):
    return part(
        base64.encodebytes(data).replace(b"\n", b"\r\n"),
        content_type=content_type,
        content_disposition=f'attachment; filename="{name}"',
        content_transfer_encoding="base64",
    )


def with_files(*files, **headers):
    return multipart(part("We agree."), *(file(*each) for each in files), **headers)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return buffer.getvalue()


def asice(files):
    packaging = {"mimetype": "application/vnd.etsi.asic-e+zip", "META-INF/signatures0.xml": "<x/>"}
    return zipped(packaging | files, zipfile.ZIP_STORED)


def winmail(files, body=b"", file_properties=bytes(4)):
    """MS-OXTNEF, with the Baltic code page."""

    def attribute(level, number, data):
        return struct.pack("<BII", level, number, len(data)) + data + struct.pack("<H", sum(data) & 0xFFFF)

    stream = b"\x78\x9f\x3e\x22\1\0" + attribute(1, 0x00089006, b"\0\0\1\0")
    stream += attribute(1, 0x00069007, struct.pack("<II", 1257, 0)) + attribute(1, 0x0002800C, body + b"\0")
    for name, data in files.items():
        stream += attribute(2, 0x00069002, bytes(14))
        stream += attribute(2, 0x00018010, name.encode("cp1257") + b"\0") + attribute(2, 0x0006800F, data)
        stream += attribute(2, 0x00069005, file_properties)
    return stream


def properties(values, header=8):
    """A storage of MS-OXMSG. A number stands for a time, and a dictionary for an enclosed message."""
    storage, table = {}, bytes(header)
    for number, value in values.items():
        if isinstance(value, int):
            table += struct.pack("<HHIQ", 0x40, number, 6, value)
        elif isinstance(value, str):
            storage[f"__substg1.0_{number:04X}001F"] = value.encode("utf-16-le")
        else:
            storage[f"__substg1.0_{number:04X}{'000D' if isinstance(value, dict) else '0102'}"] = value
    return storage | {"__properties_version1.0": table}


def msg(values, files=None, recipients=()):
    root = properties({0x001A: "IPM.Note"} | values, 32)
    for index, (name, data) in enumerate((files or {}).items()):
        root[f"__attach_version1.0_#{index:08X}"] = properties({0x3707: name, 0x3701: data})
    for index, address in enumerate(recipients):
        root[f"__recip_version1.0_#{index:08X}"] = properties({0x39FE: address})
    return compound_file(root)


def compound_file(root):
    """MS-CFB for up to 60 kB. Every stream is short, and so lies in the mini stream."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF
    entries, mini, mini_table = [], bytearray(), []

    def chain(table, data, size):
        count, start = -(-len(data) // size), len(table)
        table += [*range(start + 1, start + count), end][:count]
        return start if count else end

    def add(name, content):
        entry = {"name": name, "kind": 1, "right": free, "child": free, "start": 0, "size": 0}
        entries.append(entry)
        index = len(entries) - 1
        if isinstance(content, dict):
            for child in sorted(content, key=lambda key: (len(key), key.upper()), reverse=True):
                added = add(child, content[child])
                entries[added]["right"], entry["child"] = entry["child"], added
        else:
            entry |= {"kind": 2, "start": chain(mini_table, content, 64), "size": len(content)}
            mini.extend(content + bytes(-len(content) % 64))
        return index

    def sector_table(table):
        return struct.pack(f"<{len(table)}I", *table) + b"\xff" * (-len(table) * 4 % 512)

    add("Root Entry", root)
    table = [0xFFFFFFFD]
    entries[0] |= {"kind": 5, "start": chain(table, mini, 512), "size": len(mini)}
    directory = b"".join(
        struct.pack("<64sHBB", e["name"].encode("utf-16-le"), 2 * len(e["name"]) + 2, e["kind"], 1)
        + struct.pack("<III36xIQ", free, e["right"], e["child"], e["start"], e["size"])
        for e in entries
    )
    mini_sectors = sector_table(mini_table)
    mini_start, directory_start = chain(table, mini_sectors, 512), chain(table, directory, 512)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9I", 1, directory_start, 0, 4096, mini_start, len(mini_sectors) // 512, end, 0, 0)
    sectors = (header.ljust(512, b"\xff"), sector_table(table), mini, mini_sectors, directory)
    return b"".join(data + bytes(-len(data) % 512) for data in sectors)


def delivery_report(original, *recipients, action="failed", returned="message/rfc822", **headers):
    """RFC 3464, as Postfix writes it."""
    blocks = "".join(
        f"\r\nFinal-Recipient: rfc822; {address}\r\nAction: {action}\r\nStatus: 5.1.1\r\n"
        "Diagnostic-Code: smtp; 550 5.1.1 User\r\n    unknown\r\n"
        for address in recipients
    )
    usual = {
        "from_": "MAILER-DAEMON@mx.example (Mail Delivery System)",
        "subject": "Undelivered Mail Returned to Sender",
        "message_id": "<report@mx.example>",
        "auto_submitted": "auto-replied",
    }
    return multipart(
        part("Your message could not be delivered."),
        part(f"Reporting-MTA: dns; mx.example\r\n{blocks}", content_type="message/delivery-status"),
        *([part(original, content_type=returned)] if returned else []),
        subtype="report; report-type=delivery-status",
        boundary="report",
        **usual | headers,
    )
