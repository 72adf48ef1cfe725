"""What each kind of study takes as its groups."""

from dataclasses import dataclass

from uncertainty.tables.labels import MATERIALS, NUMBERINGS, OCCASIONS, PARTS, Subject

_CONDITIONS = OCCASIONS | {Subject.LABORATORY, Subject.MATRIX}


@dataclass(frozen=True)
class Grouping:
    """What a study's groups are."""

    wanted: tuple[set[Subject], ...]
    """Best first."""
    within: frozenset[Subject] = OCCASIONS | {Subject.SUBSAMPLE, Subject.VIAL}
    """What may tell one group's replicates apart."""
    single: frozenset[Subject] = frozenset()
    """What the whole study has only one of."""
    parted_by: frozenset[Subject] = _CONDITIONS
    """What makes other groups of one day or run, as a second analyst does."""
    joined: frozenset[Subject] = frozenset()
    """What may take several rows of replicates, such as one for each day."""
    in_pairs: bool = False

    def wants(self, subject: Subject | None) -> bool:
        return subject in (Subject.GROUP, Subject.NAME) or any(subject in tier for tier in self.wanted)

    def rank(self, subject: Subject | None) -> tuple[int, int]:
        """Lower is better. Of what is not wanted, the outer comes first."""
        tiers = [self.wanted[0], {Subject.GROUP}, *self.wanted[1:], {Subject.NAME}]
        if self.wants(subject):
            return 0, next(place for place, tier in enumerate(tiers) if subject in tier)
        if subject is None:
            return 3, 0
        return 4 if subject in NUMBERINGS else 2 if subject in self.within else 1, subject


_LEVELS, _LABORATORIES = frozenset([Subject.LEVEL]), frozenset([Subject.LABORATORY])
_ITEMS = {Subject.BOTTLE, Subject.SAMPLE}
ANY_GROUPS = Grouping(
    ({Subject.LABORATORY}, {Subject.DAY, Subject.MATRIX}, {Subject.RUN, Subject.OPERATOR}, {Subject.LEVEL}, _ITEMS),
    within=frozenset([Subject.SUBSAMPLE, Subject.VIAL]),
    single=_LEVELS,
    joined=_LABORATORIES,
)
BY_DAY = Grouping(({Subject.DAY}, {Subject.RUN}), within=PARTS, single=_LEVELS)
BY_MATRIX = Grouping(({Subject.MATRIX}, _ITEMS), single=_LEVELS, joined=frozenset([Subject.MATRIX]))
BY_LABORATORY = Grouping(({Subject.LABORATORY},), within=OCCASIONS | PARTS, single=MATERIALS, joined=_LABORATORIES)
BY_LEVEL = Grouping(({Subject.LEVEL}, {*_ITEMS, Subject.MATRIX}), joined=_LEVELS)
BY_SUBSAMPLE = Grouping(
    ({Subject.BOTTLE}, {Subject.SAMPLE}, {Subject.SUBSAMPLE}, {Subject.VIAL}),
    within=OCCASIONS,
    single=MATERIALS,
    joined=PARTS,
)
BY_SAMPLE_IN_RUN = Grouping((*BY_DAY.wanted, _ITEMS), within=PARTS, parted_by=_CONDITIONS | MATERIALS | _ITEMS)
IN_PAIRS = Grouping(
    ({Subject.SAMPLE}, {Subject.BOTTLE, Subject.NAME, Subject.LABORATORY}, {Subject.MATRIX}, {Subject.LEVEL}),
    parted_by=_CONDITIONS | MATERIALS | _ITEMS | {Subject.SUBSAMPLE},
    in_pairs=True,
)
