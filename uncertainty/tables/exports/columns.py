"""The roles that a column of a laboratory's export can have."""

from dataclasses import replace

from uncertainty.phrases import Phrase, verbatim
from uncertainty.tables import qc
from uncertainty.tables.columns import Column, Heading
from uncertainty.tables.words import worded

Roles = dict[Heading, Column]
UNUSED = Column("unused", Phrase("Not used"), "text")
UNCLEAR = Column("", verbatim("…"), "text")
"""Of a column that may change the figures, until the user says what it holds."""

WIDE = Column("wide", Phrase("Results of the analyte in the header"), "result", in_unit=True)
DATED = Column("dated", Phrase("Results of the date in the header"), "result", in_unit=True)
RECOVERY = Column(
    "recovery",
    Phrase("Recovery (%)"),
    "result",
    (
        *("recovery", "% recovery", "recuperacion", "% recuperacion", "rec %", "% rec"),
        *("spike recovery", "% spike recovery", "spike recovery %", "porcentaje de recuperacion"),
    ),
)
RESULTS = (qc.RESULT, WIDE, DATED, RECOVERY)

BATCH = replace(qc.BATCH, aliases=(*qc.BATCH.aliases, "run", "run id", "run no", "batch number", "serie"))
LEVEL_UNIT = Column(
    "level_unit",
    Phrase("Unit of the spike level"),
    "text",
    (*worded("spike level spike-level", "unit units"), *worded("del-nivel de-adicion nivel", "unidad unidades")),
)
REFERENCE = Column(
    "reference",
    Phrase("Reference value"),
    aliases=(
        *("certified", *worded("certified reference", "value conc concentration")),
        *worded("certificado certificada de-referencia", "valor conc concentracion"),
    ),
    in_unit=True,
)
REFERENCE_U = Column(
    "reference_U", Phrase("U of the reference value (k = 2)"), aliases=("U ref", "U certified"), in_unit=True
)
QUALIFIER = Column(
    "qualifier",
    Phrase("Qualifier, such as < or ND"),
    "text",
    (
        *("qualifiers", "qual", "flag", "flags", "prefix", "sign", "calificador", "prefijo", "signo"),
        *worded("lab result data", "qualifier qualifiers qual flag flags prefix"),
    ),
)
UNSPIKED = Column(
    "unspiked",
    Phrase("Result before spiking, to subtract"),
    "result",
    (
        *(
            "native",
            "background",
            "blank",
            "blanco",
            *worded("unspiked native parent", "result sample conc concentration value amount"),
        ),
        *worded("sin-adicion sin-adicionar sin-fortificar nativo nativa", "resultado muestra conc concentracion valor"),
        *worded("sample source original initial", "result conc concentration"),
        *worded("muestra de-la-muestra inicial original", "resultado conc concentracion"),
    ),
    in_unit=True,
)
CHECK = Column("check", Phrase("Recovery (%), only as a check"), "result")

QC_COLUMNS = (
    *(qc.DATE, BATCH, qc.ANALYTE, *RESULTS, qc.UNIT, qc.LEVEL, LEVEL_UNIT, qc.MATRIX, qc.ANALYST, qc.INSTRUMENT),
    *(qc.CONTROL, qc.LOT, REFERENCE, REFERENCE_U, qc.SAMPLE, QUALIFIER, UNSPIKED, CHECK),
)
