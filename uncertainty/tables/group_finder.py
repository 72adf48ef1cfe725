"""Finding a study's groups: the labels in a column, or the columns themselves."""

from collections import Counter
from dataclasses import dataclass

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import pooling
from uncertainty.tables.columns import Heading, Table
from uncertainty.tables.contents import listed
from uncertainty.tables.groupings import Grouping
from uncertainty.tables.labels import (
    MATERIALS,
    NUMBERINGS,
    OCCASIONS,
    PARTS,
    Labels,
    Subject,
    labels_beside,
    subject_across,
)
from uncertainty.tables.pooling import Members, first_stranger, names_of
from uncertainty.tables.replicates import look_unlike, unclear_results
from uncertainty.tables.sheets import Cell, Row


@dataclass
class Group:
    label: Cell
    label_origin: tuple[int, str] | None
    results: list[tuple[Row, Heading]]


class GroupFinder:
    """Adds its notes to the table's, and leaves in `used` the columns that they account for."""

    def __init__(self, table: Table, values: list[Heading], grouping: Grouping) -> None:
        self.table, self.values, self.grouping = table, values, grouping
        self.is_long = len(values) == 1
        self.used = list(values)
        self.columns = sorted(labels_beside(table, values), key=self._preference)
        self.label = next((each for each in self.columns if each.subject is not Subject.REPLICATE), None)

    def groups(self) -> list[Group]:
        """Without those that have no result, as the spare rows of a worksheet."""
        groups = self._by_column() if self._columns_are_groups() else self._by_row()
        kept = []
        for group in groups:
            filled = [(row, heading) for row, heading in group.results if row.cells[heading.position] != ""]
            if self.grouping.in_pairs and len(filled) > 2:
                raise Refusal("row {row}: a pair has two results, and this is a third", row=filled[2][0].number)
            if self.grouping.in_pairs and len(group.results) > 2:
                group.results = filled
            kept += [group] if filled else []
        return kept or groups

    def _preference(self, column: Labels) -> tuple[object, ...]:
        """Between equals, the one with more groups wins: dates tell two Mondays apart.

        Position counts only where there is no header to go by.
        """
        fits_rows = column.is_unique != self.is_long
        return (
            self._is_idle(column),
            not (self.is_long or fits_rows or self.grouping.wants(column.subject)),
            self.grouping.rank(column.subject),
            0 if column.heading.text else column.heading.position,
            not fits_rows,
            -column.count,
            column.heading.text,
        )

    def _is_idle(self, column: Labels) -> bool:
        """Whether it cannot tell groups apart."""
        is_code = column.subject in (*PARTS, Subject.NAME, None) or self.grouping.in_pairs
        names_results = self.is_long and column.is_unique and is_code
        return column.count == 1 or names_results or column.subject is Subject.ROW

    def _rows_subject(self) -> Subject | None:
        label = self.label
        return label.subject if label and not self._is_idle(label) and label.subject not in NUMBERINGS else None

    def _columns_are_groups(self) -> bool:
        across, down, grouping = subject_across(self.values), self._rows_subject(), self.grouping
        width, height = len(self.values), len(self.table.rows)
        is_numbered = any(each.subject is Subject.REPLICATE and each.is_unique for each in self.columns)
        is_numbered &= not (grouping.in_pairs and width == 2 and height > 2)
        if self.is_long or (is_numbered and not grouping.wants(down)):
            return not self.is_long
        if grouping.in_pairs and width == 2:
            return False
        if grouping.in_pairs and height == 2 and self.label is None:
            return True
        if across is None:
            is_unnamed = self.label is None or self.label.subject is Subject.ROW
            return width > 2 and look_unlike(self.values) and (down in grouping.within or is_unnamed)
        if across in grouping.within:
            return False
        return down is None or (grouping.rank(across), -width) < (grouping.rank(down), -height)

    def _by_column(self) -> list[Group]:
        pooling.require_one_of_each(self.grouping.single, self.columns)
        self.table.notes.append(Phrase("Each column was read as a group."))
        self._note_if_unwanted(subject_across(self.values), self.values)
        self._check_mixture([list(range(len(self.table.rows)))])
        names = [each.name if any(map(str.isalpha, each.name)) else each.text for each in self.values]
        return [
            Group(name, None, [(row, heading) for row in self.table.rows])
            for name, heading in zip(names, self.values, strict=True)
        ]

    def _by_row(self) -> list[Group]:
        self._check_replicate_columns()
        label, rows = self.label, self.table.rows
        pooling.require_one_of_each(self.grouping.single, [each for each in self.columns if each is not label])
        groups = [[index] for index in range(len(rows))]
        if label is None:
            return [Group("", None, self._results(members)) for members in groups]
        naming: list[Labels] = []
        if self.is_long or self._rows_may_join(label):
            self._require_one_choice(label)
            groups, naming = self._parted(self._joined(label), label)
        elif not self._is_idle(label) and max(Counter(filter(None, label.texts)).values()) > 1:
            note = Phrase("Each row is a group of its own, though “{column}” repeats.", column=str(label.heading))
            self.table.notes.append(note)
        self.used += [each.heading for each in (label, *naming)]
        self._note_if_unwanted(self._rows_subject(), [label.heading])
        self._check_mixture(groups)
        self._note_other_differences(label)
        return [self._group(members, label, naming) for members in groups]

    def _results(self, members: Members) -> list[tuple[Row, Heading]]:
        return [(self.table.rows[index], heading) for index in members for heading in self.values]

    def _group(self, members: Members, label: Labels, naming: list[Labels]) -> Group:
        row = self.table.rows[members[0]]
        origin = row.number, str(label.heading)
        if naming:
            return Group(" · ".join(each.text_at(members[0]) for each in naming), origin, self._results(members))
        return Group(row.cells[label.heading.position], origin, self._results(members))

    def _check_replicate_columns(self) -> None:
        pooling.require_one_level_across(self.values)
        across, are_unlike = subject_across(self.values), look_unlike(self.values)
        if are_unlike and any(each.subject is Subject.REPLICATE and each.count > 1 for each in self.columns):
            raise unclear_results(self.values)
        if are_unlike or across not in (None, Subject.SAMPLE, *self.grouping.within):
            note = Phrase("These columns were all taken as replicates: {names}.", names=names_of(self.values))
            self.table.notes.append(note)

    def _rows_may_join(self, label: Labels) -> bool:
        """A level or a laboratory may take a row for each day. Two rows of one day are more often two runs."""
        if self._is_idle(label) or label.subject not in self.grouping.joined:
            return False
        varying = [each for each in self.columns if each is not label and each.subject and each.count > 1]
        if not varying:
            return all(label.texts)
        return all(each.subject in OCCASIONS | NUMBERINGS for each in varying)

    def _require_one_choice(self, label: Labels) -> None:
        """A column under an unknown header may be the one that the study wants."""
        is_settled = self.grouping.wants(label.subject) and label.subject is not Subject.OPERATOR
        if is_settled or not self.table.has_header:
            return
        for other in self.columns:
            is_rival = other is not label and other.subject is None and other.could_name_groups
            if is_rival and first_stranger(other, _split(list(range(len(label.keys))), label)) is not None:
                raise Refusal(
                    "it is unclear whether “{first}” or “{second}” names the groups; head the right one “Group”",
                    first=str(label.heading),
                    second=str(other.heading),
                )

    def _joined(self, label: Labels) -> list[Members]:
        rows = self.table.rows
        if blank := [
            row.number for row, text, key in zip(rows, label.texts, label.keys, strict=True) if key and not text
        ]:
            self.table.notes.append(Phrase("Rows with no label joined the group above: {rows}.", rows=listed(blank)))
        groups: dict[object, Members] = {}
        for index, key in enumerate(label.keys):
            groups.setdefault(key or index, []).append(index)
        return list(groups.values())

    def _parted(self, groups: list[Members], label: Labels) -> tuple[list[Members], list[Labels]]:
        """Day 1 of another analyst is another group, unless that would leave most results without a replicate."""
        if not (self.grouping.in_pairs or label.subject in OCCASIONS):
            return groups, []
        naming, largest = [label], 2 if self.grouping.in_pairs else 1
        for column in self.columns:
            if column is not label and column.subject in self.grouping.parted_by:
                splits = [_split(members, column) if len(members) > largest else [members] for members in groups]
                if _keeps_replicates([parts for parts in splits if len(parts) > 1]):
                    groups = sorted(part for parts in splits for part in parts)
                    naming.append(column)
        if len(naming) == 1:
            return groups, []
        self.table.notes.append(Phrase("The rows were grouped by {names} together.", names=names_of(naming)))
        return groups, naming

    def _note_if_unwanted(self, subject: Subject | None, headings: list[Heading]) -> None:
        is_usual_pair = self.grouping.in_pairs and subject in OCCASIONS
        if subject and not self.grouping.wants(subject) and not is_usual_pair:
            note = Phrase(
                "The groups are those of {names}. Check that this study suits them.", names=names_of(headings)
            )
            self.table.notes.append(note)

    def _check_mixture(self, groups: list[Members]) -> None:
        mixed = []
        for column in self.columns:
            if not self._tells_results_apart(column) or (index := first_stranger(column, groups)) is None:
                continue
            if self.grouping.in_pairs and column.subject in MATERIALS:
                raise pooling.unlike_halves(self.table.rows[index], column.heading)
            mixed.append(column)
        self.table.notes += pooling.mixture_note(mixed)
        self.used += [each.heading for each in mixed]

    def _note_other_differences(self, label: Labels) -> None:
        """Days that differ in their matrix too show more than the variation between days."""
        if label.subject in OCCASIONS and self.grouping.single:
            others = [each for each in self.columns if each.heading not in self.used and each.count > 1]
            others = [e for e in others if e.subject is Subject.MATRIX or (e.subject is None and e.could_name_groups)]
            if others:
                note = Phrase("The groups also differ in {names}, which adds to their spread.", names=names_of(others))
                self.table.notes.append(note)
                self.used += [each.heading for each in others]

    def _tells_results_apart(self, column: Labels) -> bool:
        """Replicates may each have a code of their own, but the halves of a pair should name one sample."""
        if column.subject is None:
            return column.could_name_groups
        is_own_code = column.is_unique and column.subject in (*PARTS, Subject.NAME) and not self.grouping.in_pairs
        return column.subject not in NUMBERINGS and not is_own_code


def _split(members: Members, column: Labels) -> list[Members]:
    parts: dict[str, Members] = {}
    for index in members:
        parts.setdefault(column.keys[index], []).append(index)
    return list(parts.values())


def _keeps_replicates(splits: list[list[Members]]) -> bool:
    """Whether the parts are groups in their own right. A name that is misspelt in one row makes none."""
    sizes = [len(part) for parts in splits for part in parts]
    return sum(size > 1 for size in sizes) > len(splits) and 2 * sizes.count(1) < sum(sizes)
