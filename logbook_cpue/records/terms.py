"""A piece of SQL that remembers which stored columns it reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import duckdb

from ..errors import InputError
from .database import Sql, sql
from .reading import Column

KEY_SEPARATOR = "\x1f"


@dataclass(frozen=True)
class Term:
    sql: Sql
    reads: tuple[tuple[Column, bool], ...] = ()
    """Each stored column, and whether it is read as written rather than by value."""

    @classmethod
    def text_of(cls, column: Column) -> "Term":
        return cls(column.text, ((column, True),))

    @classmethod
    def value_of(cls, column: Column) -> "Term":
        return cls(column.typed[1], ((column, False),))

    @classmethod
    def built(cls, text: Sql, *parts: "Term") -> "Term":
        return cls(text, tuple(dict.fromkeys(read for part in parts for read in part.reads)))

    @classmethod
    def key(cls, parts: list["Term"]) -> "Term":
        """Several texts as one key, whatever their case. It is missing if any part is."""
        joined = " || chr(31) || ".join(part.sql for part in parts)
        return cls.built(sql("lower({})", Sql(joined)), *parts)

    @property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(column for column, _ in self.reads))

    def wrapped(self, pattern: str) -> "Term":
        return Term(sql(pattern, self.sql), self.reads)

    def stray_text(self, role: str, *, least_numbers: int = 1) -> InputError | None:
        """The error for text in the column most like a column of numbers, if the term reads one."""
        texts = [column for column, as_written in self.reads if not as_written and column.typed[0] == "text"]
        likeliest = max(texts, key=lambda column: column.profile.numbers / column.profile.present, default=None)
        return likeliest.not_a_number(role) if likeliest and likeliest.profile.numbers >= least_numbers else None

    @contextmanager
    def explained(self, role: str, *, numeric: bool = False) -> Iterator[None]:
        """Turn DuckDB's failure to evaluate the term into an error that says why."""
        try:
            yield
        except (duckdb.OutOfMemoryException, duckdb.InterruptException):
            raise
        except duckdb.Error as error:
            cause = str(error).splitlines()[0].partition("Error: ")[2].partition(" when casting from source")[0]
            kinds = "; ".join(f"{column.name}: {column.understood_as}" for column in self.columns)
            raise self.stray_text(role, least_numbers=0 if numeric else 1) or InputError(
                f"{role} cannot be computed: {cause.rstrip('.')}. "
                f"Make the expression fit its columns ({kinds or 'it names none'}); "
                "CAST(column AS VARCHAR) makes a number text."
            ) from None


def shown_key(key: str | None) -> str:
    return "(missing)" if key is None else key.replace(KEY_SEPARATOR, " | ")
