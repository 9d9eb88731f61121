"""Stacks files by column name into one DuckDB table of text, in which every row can be traced to its file."""

import bisect
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from ... import limits
from ...config import TableFile
from ...errors import InputError
from ...names import fold, listing, quoted, suggestion
from ...notes import Note
from ..database import Database, Sql, query, sql
from .column import Column
from .files import Inputs
from .reader import Reader

ALWAYS_MISSING = ("", "na", "n/a", "null", "nan", ".")
Spellings = list[str] | Mapping[str, list[str]]


@dataclass(frozen=True)
class Missing:
    """A source's `missing` and `not_missing`."""

    more: Spellings = field(default_factory=list)
    fewer: Spellings = field(default_factory=list)
    keys: Collection[str] = ()

    def spellings(self, column: str) -> list[str]:
        is_key = fold(column) in map(fold, self.keys)
        more = [] if is_key and isinstance(self.more, list) else _for_column(self.more, column)
        # A sentinel of -9 is written -9.0 by whatever stored the column as decimals.
        padded = [
            f"{code}{mark}{'0' * n}"
            for code in more
            if re.fullmatch(r"-?\d+", code)
            for mark in ".,"
            for n in (1, 2, 3, 4)
        ]
        commas = [code.replace(".", ",") for code in more if re.fullmatch(r"-?\d+\.\d+", code)]
        return sorted({*ALWAYS_MISSING, *more, *padded, *commas} - set(_for_column(self.fewer, column)))


def _for_column(spellings: Spellings, column: str) -> list[str]:
    if not isinstance(spellings, list):
        spellings = [code for name, codes in spellings.items() if fold(name) == fold(column) for code in codes]
    return [code.lower() for code in spellings]


class TableFiles:
    """The files of one table, opened as far as their headers."""

    def __init__(self, database: Database, inputs: Inputs, files: Iterable[TableFile], wanted: Collection[str]) -> None:
        self.database = database
        self.readers = inputs.open(files, {fold(name) for name in wanted}, database)
        self.label = listing((reader.label for reader in self.readers), 3)
        self.header: dict[str, str] = {}
        for reader in self.readers:
            for name in filter(None, reader.header):
                self.header.setdefault(fold(name), name)

    def require(self, names: Iterable[str | None], role: str) -> None:
        """Insist on columns in every file."""
        for name in filter(None, names):
            for reader in self.readers:
                if fold(name) not in map(fold, reader.header):
                    advice = suggestion(name, filter(None, reader.header))
                    raise InputError(f"{reader.label} has no column {name!r}, which {role} names. {advice}")

    def load(
        self, names: Iterable[str], missing: Missing, date_format: str | None = None, *, may_be_empty: bool = False
    ) -> "Table":
        """Load those of the named columns that the files have."""
        wanted = set(map(fold, names))
        table = Table(self, [name for key, name in self.header.items() if key in wanted], missing, date_format)
        if not table.count and not may_be_empty:
            raise InputError(f"{self.label} has column names but no rows of data. Export it again.")
        return table


class Table:
    def __init__(self, files: TableFiles, names: list[str], missing: Missing, date_format: str | None) -> None:
        self.database, self.readers, self.label, self.header = files.database, files.readers, files.label, files.header
        self.date_format = date_format
        self.name = self.database.new_name("table")
        self.row, self.file = Sql(f"{self.name}_row"), Sql(f"{self.name}_file")
        self.rows = sql("(SELECT rowid AS {}, * FROM {} WHERE {} NOTNULL)", self.row, self.name, self.file)
        self.columns = {fold(name): Column(self, name, Sql(f"{self.name}_{at}")) for at, name in enumerate(names)}
        self.notes: list[Note] = []
        self._starts: list[int] = []
        self.span = 0
        """One more than the last row's number. Empty rows have numbers, but are not among `rows`."""
        texts = [sql("{} VARCHAR", column.text) for column in self.columns.values()]
        self.database.rows(sql("CREATE TABLE {} ({})", self.name, [sql("{} SMALLINT", self.file), *texts]))
        for file, reader in enumerate(self.readers):
            self._append(file, reader, missing)
        self.count: int = self.database.value(sql("SELECT count(*) FROM {}", self.rows))

    def __getitem__(self, name: str) -> Column:
        return self.columns[fold(name)]

    def rows_of(self, file: int) -> Sql:
        return sql("(SELECT * FROM {} WHERE {} = {})", self.rows, self.file, file)

    def place(self, row: int) -> str:
        """A row's file and number, as the user would find it."""
        file = bisect.bisect_right(self._starts, row) - 1
        return f"{self.readers[file].label}, row {self.readers[file].row_number(row - self._starts[file])}"

    def _append(self, file: int, reader: Reader, missing: Missing) -> None:
        places = {key: _place(reader, key) for key in self.columns}
        if absent := [self.columns[key].name for key, place in places.items() if place is None]:
            message = f"{reader.label} has no column {quoted(absent)}, so its rows are missing there."
            self.notes.append(Note("reading", message, "If the file names it differently, rename it."))
        spellings = {key: missing.spellings(column.name) for key, column in self.columns.items()}
        columns = [(place, spellings[key], _initials(spellings[key])) for key, place in places.items()]
        headings = [(at, name) for at, name in enumerate(reader.header) if name][:3]

        def load(relation: Sql) -> None:
            values = {"table": self.name, "file": file, "width": len(reader.header), "headings": headings}
            self.span += self.database.value(query("load_rows", relation=relation, columns=columns, **values))
            if self.span > limits.ROWS:
                raise InputError(
                    f"{self.label} has over {limits.ROWS:,} rows, the limit. Export fewer years or species."
                )

        self._starts.append(self.span)
        reader.scan(self.database, load)
        self.notes += reader.notes
        self._drop_totals(file)

    def _drop_totals(self, file: int) -> None:
        """A last row labelled Total is a spreadsheet's sum, not a record."""
        last = self.database.value(sql("SELECT max({}) FROM {}", self.row, self.rows_of(file)))
        if last is None:
            if len(self.readers) > 1:
                self.notes.append(
                    Note("reading", f"{self.readers[file].label} has no rows of data.", "Export it again.")
                )
            return
        cells = self.database.rows(sql("SELECT * FROM {} WHERE rowid = {}", self.name, last))[0][1:]
        if re.fullmatch(r"(grand )?(totals?|sum):?", next(filter(None, cells), ""), re.I):
            self.database.rows(sql("UPDATE {} SET {} = NULL WHERE rowid = {}", self.name, self.file, last))
            self.notes.append(Note("reading", f"{self.place(last)}: skipped a row of totals.", verdict="note"))


def _initials(spellings: list[str]) -> list[int]:
    """The code points that the spellings start with, in either case; DuckDB gives -1 for an empty text."""
    return sorted({ord(text[0]) if text else -1 for each in spellings for text in (each, each.upper())})


def _place(reader: Reader, key: str) -> int | None:
    places = [at for at, name in enumerate(reader.header) if fold(name) == key]
    if len(places) > 1:
        raise InputError(
            f"{reader.label} has {len(places)} columns named {reader.header[places[0]]!r}. Rename all but one."
        )
    return places[0] if places else None
