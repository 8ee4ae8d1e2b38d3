"""Files that people mistake for RDF or OWL, and what to do about each."""

import re

_UNPACK = "Unpack it, and name the files or their folder"
_CONVERT = "Convert it to Turtle or N-Triples"
_BINARY = {
    rb"PK\x03\x04": f"a zip archive, or an office document. {_UNPACK}",
    rb"(?s).{257}ustar[\0 ]": f"a tar archive. {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7z archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip, bzip2 or xz",
    rb"%PDF-": "a PDF document. Name the ontology's own file",
    rb"PAR1\x15": "a Parquet file. Read it with --engine duckdb or spark",
    rb"\$HDT": f"an HDT file. {_CONVERT}",
    rb"SQLite format 3\0": f"an SQLite database. {_CONVERT}",
}
_TEXT = {
    r"version https://git-lfs": "a Git LFS pointer, not the file itself. Run `git lfs pull`",
    r"(?i)<!doctype html|<html": "a web page, not RDF or OWL. Download the raw file",
    r"(?is)((PREFIX|BASE)\b[^>]*>\s*(#[^\n]*\s*)*)*(SELECT|ASK|CONSTRUCT|DESCRIBE)\b\s*[\w?$*({<]": (
        "a SPARQL query. Pass it with -q"
    ),
}
_N3 = r"\}\s*(=>|<=|log:implies)\s*\{|(?m:^)\s*@for(All|Some)\b"


def binary_kind(start: bytes) -> str | None:
    """What a file that starts with these bytes is, if it is no text, and the remedy."""
    return next((kind for sign, kind in _BINARY.items() if re.match(sign, start)), None)


def text_kind(start: str) -> str | None:
    """What a text is that no parser has accepted, if we can tell, and the remedy."""
    for sign, kind in _TEXT.items():
        if re.match(sign, start):
            return kind
    if re.search(_N3, start):
        return "N3 with rules, which are not RDF. Write them in SWRL, or leave them out"
    if _is_table(start):
        return "a table (CSV or TSV), not RDF. Map it to triples first, as with RML or Tarql"
    return None


def _is_table(start: str) -> bool:
    """Whether the first line is no Turtle statement, and the first lines have the same number of some separator."""
    lines = re.sub(r'"[^"]*"', "", start[:20_000]).splitlines()[:5]
    if len(lines) < 2 or re.match(r"(?i)@|prefix\s|base\s|[<\[(]|[\w.-]*:", lines[0]):
        return False
    return any(len({line.count(mark) for line in lines[:2]}) == 1 and mark in lines[0] for mark in ",;\t|")
