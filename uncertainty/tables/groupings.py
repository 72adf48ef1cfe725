"""What each kind of study takes as its groups."""

from dataclasses import dataclass

from uncertainty.tables.labels import MATERIALS, NUMBERINGS, OCCASIONS, PARTS, Subject

_CONDITIONS = OCCASIONS | {Subject.LABORATORY, Subject.MATRIX}


@dataclass(frozen=True)
class Grouping:
    """What a study's groups are."""

    wanted: tuple[set[Subject], ...]
    """Best first."""
    within: frozenset[Subject] = OCCASIONS | {Subject.SUBSAMPLE}
    """What may tell one group's replicates apart."""
    single: frozenset[Subject] = frozenset()
    """What the whole study has only one of."""
    parted_by: frozenset[Subject] = _CONDITIONS
    """What makes other groups of one day or run, as a second analyst does."""
    in_pairs: bool = False

    def wants(self, subject: Subject | None) -> bool:
        return subject in (Subject.GROUP, Subject.NAME) or any(subject in tier for tier in self.wanted)

    def rank(self, subject: Subject | None) -> tuple[int, int]:
        """Lower is better. Of what is not wanted, the outer comes first."""
        tiers = [{Subject.GROUP}, *self.wanted, {Subject.NAME}]
        if self.wants(subject):
            return 0, next(place for place, tier in enumerate(tiers) if subject in tier)
        if subject is None:
            return 3, 0
        return 4 if subject in NUMBERINGS else 2 if subject in self.within else 1, subject


_ONE_LEVEL = frozenset([Subject.LEVEL])
ANY_GROUPS = Grouping(
    (
        {Subject.LABORATORY},
        {Subject.DAY, Subject.MATRIX},
        {Subject.RUN, Subject.OPERATOR},
        {Subject.LEVEL},
        {Subject.SAMPLE},
    ),
    within=frozenset([Subject.SUBSAMPLE]),
    single=_ONE_LEVEL,
)
BY_DAY = Grouping(({Subject.DAY}, {Subject.RUN}), within=PARTS, single=_ONE_LEVEL)
BY_MATRIX = Grouping(({Subject.MATRIX}, {Subject.SAMPLE}), single=_ONE_LEVEL)
BY_LABORATORY = Grouping(({Subject.LABORATORY},), within=OCCASIONS | PARTS, single=MATERIALS)
BY_LEVEL = Grouping(({Subject.LEVEL}, {Subject.SAMPLE, Subject.MATRIX}))
BY_SUBSAMPLE = Grouping(({Subject.SAMPLE}, {Subject.SUBSAMPLE}), within=OCCASIONS, single=MATERIALS)
BY_SAMPLE_IN_RUN = Grouping(BY_DAY.wanted, within=PARTS, parted_by=_CONDITIONS | MATERIALS | PARTS)
IN_PAIRS = Grouping(
    ({Subject.SAMPLE}, {Subject.NAME, Subject.LABORATORY}, {Subject.MATRIX}, {Subject.LEVEL}),
    parted_by=_CONDITIONS | MATERIALS | PARTS,
    in_pairs=True,
)
