"""The columns of QC results, and the headers that they answer to."""

from uncertainty.phrases import Phrase, verbatim
from uncertainty.tables.columns import Column
from uncertainty.tables.words import AMOUNTS, CANTIDADES, RESULT_WORDS, worded

DATE = Column(
    "date",
    Phrase("Date"),
    "date",
    (
        "fecha",
        "analysis date",
        "date of analysis",
        "date analysed",
        "date analyzed",
        "run date",
        "date time",
        "acquired",
        "acquisition date",
        "fecha de analisis",
        "fecha analisis",
        "fecha y hora",
        "fecha de ensayo",
    ),
)
BATCH = Column(
    "batch",
    Phrase("Batch"),
    "text",
    (
        *("sequence", "worklist", "analytical batch", *worded("id no number name", "batch sequence worklist")),
        *("tanda", "secuencia", "corrida", "lote de analisis", "lote analitico", "lote de ensayo", "serie analitica"),
    ),
)
RESULT = Column("result", Phrase("Result"), "result", RESULT_WORDS, in_unit=True)
SECOND = Column("second", Phrase("Second result"), "result", in_unit=True)
SECOND_DATE = Column("second_date", Phrase("Date of the second"), "date", ("date 2", "fecha 2"))
LEVEL = Column(
    "level",
    Phrase("Spike level"),
    aliases=(
        *("spike", "spiked", "spiked at", "spike added", "added", "fortification"),
        *worded("spike spiked spiking added addition fort fortification fortified", AMOUNTS),
        *("nivel", "adicion", "adicionado", "añadido", "fortificacion", "fortificado"),
        *worded("adicionado adicionada añadido añadida agregado agregada fortificado fortificada", CANTIDADES),
        *worded("adicion fortificacion de-adicion de-fortificacion de-dopaje de-enriquecimiento", CANTIDADES),
    ),
    in_unit=True,
)
NOMINAL = Column(
    "nominal",
    verbatim("nominal"),
    aliases=(
        *("expected", "theoretical", *worded("nominal target true expected theoretical known", AMOUNTS)),
        *("esperado", "teorico"),
        *worded("nominal objetivo verdadero verdadera esperado esperada teorico teorica", CANTIDADES),
    ),
)
"""A spike's level or a material's reference value: the header does not say which."""
LOT = Column("lot", Phrase("Lot"), "text", ("control lot", "lote del control"))
SAMPLE = Column("sample", Phrase("Sample"), "text", ("muestra", "sample id", "sample name", "codigo de muestra"))
UNIT = Column(
    "unit",
    Phrase("Unit"),
    "text",
    (
        *("units", "uom", "unit of measure", "units of measure", *worded("result conc concentration", "unit units")),
        *("unidad", "unidades", "ud", "uds", "unidad de medida", "unidades de medida", "unidad del resultado"),
    ),
)
MATRIX = Column(
    "matrix",
    Phrase("Matrix"),
    "text",
    (
        *("commodity", "crop", "sample matrix", *worded("name type", "matrix commodity")),
        *("matriz", "tipo de matriz", "producto", "alimento", "cultivo"),
    ),
)
ANALYST = Column("analyst", Phrase("Analyst"), "text", ("analista", "operator", "operador"))
INSTRUMENT = Column("instrument", Phrase("Instrument"), "text", ("instrumento", "equipo"))
ANALYTE = Column(
    "analyte",
    Phrase("Analyte"),
    "text",
    (
        *("analytes", "compound", "parameter", "element", "pesticide", "substance"),
        *("measurand", "determinand", "active substance", "active ingredient"),
        *worded("name", "analyte compound component parameter pesticide substance"),
        *("analito", "analitos", "nombre del analito", "compuesto", "parametro", "elemento"),
        *("plaguicida", "pesticida", "residuo", "sustancia", "mensurando"),
        *("sustancia activa", "materia activa", "ingrediente activo", "principio activo"),
    ),
)
CONTROL = Column(
    "control",
    Phrase("Control"),
    "text",
    (
        *("qc type", "sample type", "control type", "control name", "control material", "material", "type"),
        *("tipo", "tipo de control", "tipo de muestra"),
    ),
)
