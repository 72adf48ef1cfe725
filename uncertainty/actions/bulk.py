"""Writing many rows at once. The only place with SQL of its own for that.

Django's `bulk_create` builds a model object and compiles every value, which takes about ten times as long as the
database does. Nothing here validates or audits: the caller does.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import connection, models

_JSON = json.JSONEncoder(allow_nan=False, separators=(",", ":"), check_circular=False)


def _field(model: type[models.Model], name: str) -> Any:
    return model._meta.get_field(name)


def _stored(field: Any, value: Any) -> Any:
    if isinstance(field, models.JSONField):
        return _JSON.encode(value)
    if value is None or type(value) in (int, float, str, bool):
        return value
    return field.get_db_prep_save(value, connection)


def _quoted(model: type[models.Model], fields: Iterable[Any]) -> tuple[str, list[str]]:
    quote = connection.ops.quote_name
    return quote(model._meta.db_table), [quote(field.column) for field in fields]


def _literal(value: Any) -> str:
    """For SQLite, where binding a value anew for every row costs as much as storing it."""
    if value is None:
        return "NULL"
    return "'" + value.replace("'", "''") + "'" if isinstance(value, str) else repr(value + 0)


def insert(model: type[models.Model], columns: Mapping[str, Iterable[Any]], **constants: Any) -> None:
    """A row for each position in `columns`, by field name. Other fields take `constants`, or else their defaults.

    A column holds ids, finite numbers, booleans, text or None; or dates or JSON, if its field is of that kind.
    """
    varying = [_field(model, name) for name in columns]
    values = [
        [_stored(field, value) for value in column]
        if isinstance(field, models.JSONField | models.DateField)
        else column
        for field, column in zip(varying, columns.values(), strict=True)
    ]
    fixed = {
        field: _stored(field, constants[field.name] if field.name in constants else field.get_default())
        for field in model._meta.concrete_fields
        if not field.primary_key and field not in varying
    }
    fixed = {field: value for field, value in fixed.items() if value is not None}
    table, names = _quoted(model, [*varying, *fixed])
    rows = zip(*values, strict=True)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            rest = tuple(fixed.values())
            with cursor.cursor.copy(f"COPY {table} ({', '.join(names)}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row + rest)
        else:
            places = ["?"] * len(varying) + [_literal(value) for value in fixed.values()]
            connection.connection.executemany(
                f"INSERT INTO {table} ({', '.join(names)}) VALUES ({', '.join(places)})", rows
            )


def check_links() -> None:
    """After very many rows. PostgreSQL checks each foreign key with a query, which it would otherwise run at the
    commit, by a plan made when the other table was small enough to scan."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_seqscan = off; DISCARD PLANS")
            connection.check_constraints()
            cursor.execute("SET LOCAL enable_seqscan = DEFAULT")


def insert_records(records: Sequence[models.Model]) -> None:
    """Unsaved objects of one model, which do not learn their ids."""
    if records:
        model = type(records[0])
        fields = [field for field in model._meta.concrete_fields if not field.primary_key]
        insert(model, {field.name: [getattr(record, field.attname) for record in records] for field in fields})


def create(records: Sequence[models.Model]) -> None:
    """Like `insert_records`, and they learn their ids. Only under the write lock, where the newest rows are theirs."""
    if records:
        for record in records:
            record._prepare_related_fields_for_save("create")  # type: ignore[attr-defined]
        insert_records(records)
        newest = type(records[0])._default_manager.order_by("-pk").values_list("pk", flat=True)[: len(records)]
        for record, pk in zip(reversed(records), newest, strict=True):
            record.pk, record._state.adding, record._state.db = pk, False, connection.alias


def update(records: Sequence[models.Model], names: Sequence[str]) -> None:
    """Save these fields of objects of one model."""
    if records:
        model = type(records[0])
        fields = [_field(model, name) for name in names]
        table, columns = _quoted(model, fields)
        rows = [[*(_stored(field, getattr(each, field.attname)) for field in fields), each.pk] for each in records]
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {table} SET {', '.join(f'{c} = %s' for c in columns)} WHERE id = %s", rows)
