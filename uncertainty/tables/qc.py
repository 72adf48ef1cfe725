"""The columns of QC results, and the headers that they answer to."""

from uncertainty.phrases import Phrase, verbatim
from uncertainty.tables.columns import Column
from uncertainty.tables.words import RESULT_WORDS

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
        "batch id",
        "batch no",
        "lote de analisis",
        "tanda",
        "sequence",
        "secuencia",
        "corrida",
        "analytical batch",
        "lote analitico",
        "lote de ensayo",
        "serie analitica",
    ),
)
RESULT = Column("result", Phrase("Result"), "result", RESULT_WORDS, in_unit=True)
SECOND = Column("second", Phrase("Second result"), "result", in_unit=True)
SECOND_DATE = Column("second_date", Phrase("Date of the second"), "date", ("date 2", "fecha 2"))
LEVEL = Column(
    "level",
    Phrase("Spike level"),
    aliases=(
        "spike",
        "spiked",
        "spiking level",
        "spike amount",
        "added",
        "amount added",
        "fortification level",
        "nivel",
        "nivel adicionado",
        "nivel de adicion",
        "nivel de fortificacion",
        "adicion",
        "adicionado",
        "añadido",
        "nivel añadido",
        "cantidad añadida",
        "concentracion añadida",
        "concentracion adicionada",
        "nivel fortificado",
        "fortificado",
    ),
    in_unit=True,
)
NOMINAL = Column(
    "nominal",
    verbatim("nominal"),
    aliases=(
        *("nominal value", "target value", "true value", "expected", "expected value", "theoretical"),
        *(
            "valor nominal",
            "valor objetivo",
            "valor verdadero",
            "esperado",
            "valor esperado",
            "teorico",
            "valor teorico",
        ),
    ),
)
"""A spike's level or a material's reference value: the header does not say which."""
LOT = Column("lot", Phrase("Lot"), "text", ("control lot", "lote del control"))
SAMPLE = Column("sample", Phrase("Sample"), "text", ("muestra", "sample id", "sample name", "codigo de muestra"))
UNIT = Column("unit", Phrase("Unit"), "text", ("units", "unidad", "unidades"))
MATRIX = Column("matrix", Phrase("Matrix"), "text", ("matriz", "commodity", "producto", "alimento", "cultivo"))
ANALYST = Column("analyst", Phrase("Analyst"), "text", ("analista", "operator", "operador"))
INSTRUMENT = Column("instrument", Phrase("Instrument"), "text", ("instrumento", "equipo"))
ANALYTE = Column(
    "analyte",
    Phrase("Analyte"),
    "text",
    (
        "analyte name",
        "analito",
        "compound",
        "compound name",
        "compuesto",
        "parameter",
        "parametro",
        "element",
        "elemento",
        "pesticide",
        "plaguicida",
        "pesticida",
        "residuo",
        "sustancia",
        "sustancia activa",
        "materia activa",
        "ingrediente activo",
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
