"""Data as sent to a table. A file's format is recognised by its content, never by its name."""

import re
from collections.abc import Sequence
from typing import Any

from service.ingest.carry import Carry, carried
from service.ingest.cells import CellRules
from service.ingest.columnar import read_columnar
from service.ingest.compression import unpack
from service.ingest.delimited import read_delimited
from service.ingest.json_data import read_json_data
from service.ingest.json_text import parse_json_file
from service.ingest.odm import read_odm
from service.ingest.options import ReadOptions
from service.ingest.redcap import is_redcap, with_event_and_arm
from service.ingest.reshape import Reshape, reshaped
from service.ingest.statistical import read_statistical
from service.ingest.text import decode
from service.ingest.units import find_units, with_units
from service.ingest.workbook import read_workbook
from service.numerics.errors import InputError
from service.numerics.formula.factors import Level
from service.numerics.notices import record
from service.numerics.read_only import read_only
from service.numerics.table import Table

_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
_XML_START = re.compile(r"\s*<[?!A-Za-z]")
_SIGNATURES = {
    b"PK\x03\x04": ("xlsx", read_workbook),
    b"\xd0\xcf\x11\xe0": ("xls", read_workbook),
    b"HEADER RECORD*******LIB": ("xpt", read_statistical),
    bytes(12) + b"\xc2\xea\x81\x60": ("sas7bdat", read_statistical),
    b"$FL2": ("sav", read_statistical),
    b"$FL3": ("sav", read_statistical),
    b"PAR1\x15": ("parquet", read_columnar),
    b"ARROW1\0\0": ("arrow", read_columnar),
    b"\xff\xff\xff\xff": ("arrow", read_columnar),
}
_OTHER_FORMATS = {
    b"\x1f\x8b": "compressed twice",
    b"**COMPRESSED**": "from SAS's PROC CPORT, and not its XPORT engine",
    b"<stata_dta>": "a Stata file",
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
}


@read_only()
class Layout:
    """The request's options that move values between rows."""

    carry: Carry | None = None
    reshape: Reshape | None = None


def read_table(data: Any, options: ReadOptions, codes: Sequence[Level], layout: Layout, option: str = "data") -> Table:
    """`data` is a file's bytes, or a parsed JSON value. `codes` mean missing."""
    facts: dict[str, object] = {"format": None}
    record("read", facts)
    if isinstance(data, bytes):
        table = _read_file(data, CellRules(codes, options, facts), option)
    else:
        table = read_json_data(data, codes, option, options, facts)
    if is_redcap(table.names):
        if not table.names[0].startswith("redcap_"):
            facts.setdefault("subject", table.names[0])
        table = with_event_and_arm(table)
    options.require_text_columns(table)
    for name in ("decimal", "censored", "partial_dates"):
        if stated := getattr(options, name):
            facts[name] = stated

    units = find_units(table, options.units, is_fhir=facts["format"] == "fhir")
    if layout.carry:
        table = carried(table, layout.carry, facts.get("subject"), units)
    if layout.reshape:
        facts["rows_before_reshape"] = len(table)
        table, units = reshaped(table, layout.reshape, units)
    if units:
        facts["units"] = {name: unit.column for name, unit in units.items()}
    return with_units(table, units)


def _read_file(content: bytes, rules: CellRules, option: str) -> Table:
    content, compression = unpack(content)
    if compression:
        rules.facts["compression"] = compression
    for signature, (name, reader) in _SIGNATURES.items():
        if content.startswith(signature):
            rules.facts["format"] = name
            return reader(content, rules)
    text, rules.facts["encoding"] = _text_of(content, rules.options)
    if _JSON_START.match(text):
        return read_json_data(
            parse_json_file(text.encode(errors="replace")), rules.missing_codes, option, rules.options, rules.facts
        )
    return read_odm(text.lstrip(), rules) if _XML_START.match(text) else read_delimited(text, rules)


def _text_of(content: bytes, options: ReadOptions) -> tuple[str, str]:
    kind = next((name for start, name in _OTHER_FORMATS.items() if content.startswith(start)), None)
    if kind is None and b"\0\0\0\0\0\0\0\0" not in content[:4096]:
        text, encoding = decode(content, options.encoding)
        if "\0" not in text:
            return text.rstrip("\x1a"), encoding
    formats = "CSV, Excel, JSON, Dataset-JSON, FHIR, ODM, SAS, SPSS, Parquet or Arrow"
    message = f"The file is {kind or 'not text'}, which can't be read. Send {formats}."
    raise InputError("unsupported_format", message, option="data")
