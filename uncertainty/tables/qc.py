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
        *("batch id", "batch no", "sequence", "analytical batch", "tanda", "secuencia", "corrida"),
        *("lote de analisis", "lote analitico", "lote de ensayo", "serie analitica"),
    ),
    lesser=("worklist", "batch name", "sequence name", "worklist name"),
)
RESULT = Column("result", Phrase("Result"), "result", RESULT_WORDS, in_unit=True)
SECOND = Column("second", Phrase("Second result"), "result", in_unit=True)
SECOND_DATE = Column("second_date", Phrase("Date of the second"), "date", ("date 2", "fecha 2"))
LEVEL = Column(
    "level",
    Phrase("Spike level"),
    aliases=(
        *("spike", "spiked", "spiking level", "spike amount", "added", "amount added", "fortification level"),
        *("nivel", "nivel de adicion", "nivel de fortificacion", "nivel fortificado", "adicion", "fortificado"),
        *("adicionado", "nivel adicionado", "concentracion adicionada"),
        *("añadido", "nivel añadido", "cantidad añadida", "concentracion añadida"),
    ),
    lesser=(
        *("spiked at", "spike added", "fortification", "fortificacion"),
        *worded("spike spiked spiking added addition fort fortification fortified", AMOUNTS),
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
    ("units", "unidad", "unidades"),
    lesser=(
        *("uom", "unit of measure", "units of measure", *worded("result conc concentration", "unit units")),
        *("ud", "uds", "unidad de medida", "unidades de medida", "unidad del resultado"),
    ),
)
MATRIX = Column(
    "matrix",
    Phrase("Matrix"),
    "text",
    ("matriz", "commodity", "producto", "alimento", "cultivo"),
    lesser=("crop", "sample matrix", "tipo de matriz", *worded("name type", "matrix commodity")),
)
ANALYST = Column("analyst", Phrase("Analyst"), "text", ("analista", "operator", "operador"))
INSTRUMENT = Column("instrument", Phrase("Instrument"), "text", ("instrumento", "equipo"))
ANALYTE = Column(
    "analyte",
    Phrase("Analyte"),
    "text",
    (
        *("analyte name", "compound", "compound name", "parameter", "element", "pesticide"),
        *("analito", "compuesto", "parametro", "elemento", "plaguicida", "pesticida", "residuo", "sustancia"),
        *("sustancia activa", "materia activa", "ingrediente activo"),
    ),
    lesser=(
        *("analytes", "substance", "measurand", "determinand", "active substance", "active ingredient"),
        *worded("name", "component parameter pesticide substance"),
        *("analitos", "nombre del analito", "mensurando", "principio activo"),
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
