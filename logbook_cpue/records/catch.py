"""The catch of a source, whatever its shape, as one table of record, species and amount."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import Floats, Ints, Mask
from ..config import Source
from ..errors import InputError
from ..names import count, fold, listing, quoted
from ..notes import Note
from .database import Sql, query, sql
from .lookups import SpeciesNames
from .reading import Table
from .record_rows import RecordRows
from .scope import Scope
from .table import Presence
from .terms import Term, shown_key


@dataclass(frozen=True)
class Totals:
    """Some species' catch on each record, zeros filled in."""

    amount: Floats
    """The sum of the known amounts that count."""
    missing: Mask
    unmeasured: Floats
    """The amount for which `where` is unknown."""
    all_sizes: Floats


class CatchRows:
    def __init__(
        self,
        source: Source,
        rows: RecordRows,
        scope: Scope,
        table: Table | None,
        columns: list[str],
        names: SpeciesNames,
    ) -> None:
        """`table` is the separate catch table, if there is one; `columns` are the wide shape's species."""
        self._source, self._records, self._scope, self._separate = source, rows, scope, table
        self._database, self._table = rows.database, table or rows.table
        self.notes: list[Note] = []
        self.terms: list[Term] = []
        """What the catch reads of the records, in which their rows must agree."""
        written = columns or self._species_written()
        self.species = sorted({names(name) for name in written})
        self.spellings = {fold(name): name for name in sorted(written, reverse=True)} | names.spellings
        code = {name: at for at, name in enumerate(self.species)}
        codes = {name: code[names(name)] for name in written}
        self._catch = self._unpivot(codes) if columns else self._gather(codes)
        if table:
            self._check_matches(table)
        if not columns:
            self._note_doubtful_rows()

    def codes(self, species: Collection[str]) -> list[int]:
        return [at for at, name in enumerate(self.species) if name in species]

    def expression(self, text: str, role: str) -> Term:
        return self._scope.expression(text, role, self._separate)

    def totals(self, species: Collection[str], where: Term | None = None) -> Totals:
        counted = where and self._row_values(where.wrapped("CAST({} AS BOOLEAN)"), "`where`")
        found = self._database.frame(
            query("species_totals", catch=self._catch, species=self.codes(species), where=counted)
        )
        spread = self._records.spread
        amount = spread(found, "amount", 0, float)
        measured = (spread(found, name, 0, float) for name in ("unmeasured", "all_sizes"))
        return Totals(
            amount, spread(found, "missing", False, bool), *(measured if where else (np.zeros(len(amount)), amount))
        )

    def amounts(self, species: Collection[str]) -> pd.DataFrame:
        """Some species' amounts: `record`, `species`, and `amount`, NaN if any part is missing."""
        found = self._database.frame(query("species_amounts", catch=self._catch, species=self.codes(species)))
        names = pd.Categorical.from_codes(found["species"], self.species)
        return found.drop(columns="id").assign(record=self._records.positions(found["id"]), species=names)

    def lengths(self, species: Collection[str], where: Term | None) -> pd.DataFrame:
        """The lengths on the rows that count: `record`, `length`."""
        length = self._row_values(
            self.expression(self._source.length or "", "`length`").wrapped("{} * 1e0"), "`length`", True
        )
        counted = where and self._row_values(where.wrapped("CAST({} AS BOOLEAN)"), "`where`")
        found = self._database.frame(
            query("lengths", catch=self._catch, species=self.codes(species), length=length, where=counted)
        )
        return pd.DataFrame({"record": self._records.positions(found["id"]), "length": found["length"]})

    @cached_property
    def presence(self) -> Presence:
        found = self._database.frame(
            sql("SELECT id, species FROM {} WHERE amount > 0 AND id + species NOTNULL", self._catch)
        )
        places = (self._records.positions(found["id"]), found["species"].to_numpy())
        shape = (self._records.count, len(self.species))
        return Presence(self.species, sparse.csr_array((np.ones(len(found), dtype=bool), places), shape=shape))

    def with_rows(self) -> Ints:
        """The records that have any catch row."""
        found = self._database.frame(sql("SELECT DISTINCT id FROM {} WHERE id NOTNULL", self._catch))
        return self._records.positions(found["id"])

    def fraction(self, species: Collection[str], position: int) -> str | None:
        """Where a record has an amount that is not a whole number."""
        fractional = sql(
            "SELECT id, row, amount FROM {} WHERE species IN ({}) AND amount <> round(amount) AND id NOTNULL ORDER BY "
            "row",
            self._catch,
            self.codes(species),
        )
        found = self._database.frame(fractional)
        found = found[self._records.positions(found["id"]) == position]
        return (
            None
            if found.empty
            else f"{self._table.place(int(found['row'].iloc[0]))}: the amount {found['amount'].iloc[0]:g}"
        )

    @property
    def _relation(self) -> Sql:
        """Every catch row beside its record's columns and `record_id`."""
        records = self._records
        if self._source.shape == "long":
            return records.every_row
        catch = self._separate
        key = catch and Term.key([Term.text_of(catch[name]) for name in self._source.key]).sql
        return query(
            "catch_with_records", catch=catch and catch.rows, catch_key=key, records=records.relation, key=records.key
        )

    def _row_values(self, term: Term, role: str, numeric: bool = False) -> Sql:
        select = sql("SELECT {} AS row, {} AS value FROM {}", self._table.row, term.sql, self._relation)
        with term.explained(role, numeric=numeric):
            return self._database.store("values", select)

    def _species_written(self) -> list[str]:
        text = self._table[self._source.species or ""].text
        return [
            name
            for (name,) in self._database.rows(
                sql("SELECT DISTINCT {0} FROM {1} WHERE {0} NOTNULL", text, self._table.rows)
            )
        ]

    def _gather(self, codes: dict[str, int]) -> Sql:
        amount = self.expression(self._source.amount or "1", "`amount`")
        if self._separate:
            self.terms.append(amount)
        species = self._table[self._source.species or ""].text
        frame = pd.DataFrame(
            {"written": pd.Series(list(codes), dtype=object), "code": np.array(list(codes.values()), dtype=np.int32)}
        )
        with self._database.borrowed(frame) as names, amount.explained("`amount`", numeric=True):
            select = query(
                "catch_rows", rows=self._relation, row=self._table.row, species=species, amount=amount.sql, names=names
            )
            catch = self._database.store("catch", select)
        if bad := self._database.rows(query("bad_amount", catch=catch)):
            raise amount_fault(self._table, amount, *bad[0])
        return catch

    def _unpivot(self, codes: dict[str, int]) -> Sql:
        columns = [self._table[name] for name in codes]
        for column in columns:
            if column.typed[0] not in ("number", "empty") and (error := column.not_a_number("a species column")):
                raise error
            if (column.profile.least or 0) < 0:
                raise column.fault(sql("{} < 0", column.number), _NEGATIVE)
        self.terms += map(Term.value_of, columns)
        amounts = [(codes[column.name], column.number) for column in columns]
        return self._database.store(
            "catch", query("wide_catch", records=self._records.relation, id=self._records.id, columns=amounts)
        )

    def _check_matches(self, table: Table) -> None:
        """Catch rows that find no record would turn their record's catch into zeros."""
        records, database = self._records, self._database
        total = database.value(sql("SELECT count(*) FROM {} WHERE id ISNULL", self._catch))
        if not total:
            return
        key = Term.key([Term.text_of(table[name]) for name in self._source.key]).sql
        empty = sql(
            "(SELECT * FROM {} WHERE {} NOT IN (SELECT id FROM {} WHERE id NOTNULL))",
            records.relation,
            records.id,
            self._catch,
        )
        orphans = sql(
            "(SELECT * FROM {} WHERE {} IN (SELECT row FROM {} WHERE id ISNULL))", table.rows, table.row, self._catch
        )
        found = database.rows(
            sql("{} LIMIT 3", query("unmatched_keys", rows=orphans, key=key, others=empty, other_key=records.key))
        )
        examples = quoted(shown_key(row[0]) for row in found)
        message = (
            f"{total:,} of {count(table.count, 'catch row')} in {table.label} match no record of {records.table.label}."
        )
        if not found[0][2] and total <= self._source.max_unmatched * table.count:
            self.notes.append(
                Note("unmatched catch", message, "They are left out. Check their keys.", examples=examples)
            )
            return
        theirs = [row[2] for row in found if row[2]]
        for relation in (empty, records.relation):
            theirs = theirs or [
                each
                for (each,) in database.rows(
                    sql("SELECT {} FROM {} ORDER BY {} LIMIT 3", records.key, relation, records.id)
                )
            ]
        first = database.value(sql("SELECT min(row) FROM {} WHERE id ISNULL", self._catch))
        raise InputError(
            f"{message} The first is {table.place(first)}. In column {listing(self._source.key)}, the catch rows have "
            f"{examples}; the records have {quoted(map(shown_key, theirs))}. Write the keys the same way in both "
            "(look for leading zeros and '.0'). If the records are meant to be a part of the whole, "
            "raise `max_unmatched` in the source."
        )

    def _note_doubtful_rows(self) -> None:
        table, database = self._table, self._database
        unnamed = sql("SELECT count(*), min(row) FROM {} WHERE species ISNULL AND amount > 0", self._catch)
        number, first = database.rows(unnamed)[0]
        if number:
            message = f"{count(number, 'catch row')} name no species (the first is {table.place(first)})."
            advice = "They count towards no target. That is right if they stand for a record with no catch."
            self.notes.append(Note("unnamed catch", message, advice, "warn" if self._source.amount else "note"))
        if len(table.readers) > 1:
            twice = database.value(
                query("catch_in_two_files", catch=self._catch, rows=table.rows, row=table.row, file=table.file)
            )
            if twice:
                message = f"{count(twice, 'record')} have catch of one species in more than one of {table.label}."
                advice = "It is added up. If the files overlap, it is counted twice: remove the overlap."
                self.notes.append(Note("overlapping files", message, advice))


_NEGATIVE = "is negative, which an amount cannot be. Correct it, or, if it is a code, list it under `missing`"


def amount_fault(table: Table, amount: Term, row: int, value: float) -> InputError:
    """The error for a row whose amount is negative or infinite."""
    here = sql("{} = {}", table.row, row)
    for column in amount.columns:
        if column.table is table and table.database.value(
            sql("SELECT {} < 0 FROM {} WHERE {}", column.number, table.rows, here)
        ):
            return column.fault(here, _NEGATIVE)
    names = listing(column.name for column in amount.columns)
    return InputError(
        f"{table.place(row)}: `amount` comes to {value:g} from {names}. Correct the row or the expression."
    )
