"""The English and Spanish words by which headers and summaries are known."""

import re
import unicodedata
from functools import lru_cache

RESULT_WORDS = (
    *("result", "results", "resultado", "resultados", "value", "values", "valor", "valores"),
    *("concentration", "concentracion", "conc", "replicate", "replica", "found", "measured", "encontrado", "medido"),
    *("final result", "resultado final", "measured value", "valor medido", "amount found"),
    *("hallado", "obtenido", "valor hallado", "valor obtenido", "valor encontrado", "resultado obtenido"),
    *("concentracion hallada", "concentracion obtenida", "concentracion encontrada", "concentracion medida"),
    *("concentracion final", "final concentration", "measured concentration", "concentration found"),
)
_OTHER_HEADERS = """
    date fecha day dia run serie group grupo batch lote lot analyte analito compound compuesto matrix matriz unit units
    unidad unidades analyst analista instrument equipo sample muestra target sitio site level nivel spikelevel
    niveladicionado recovery recuperacion round ronda lab laboratory laboratorio assignedvalue valorasignado rep
"""
_SUMMARIES = """
    mean means average avg median media medias promedio promedios mediana grandmean overallmean mediageneral
    sd stdev stddev standarddeviation desviacion desviacionestandar desviaciontipica desvest desvestandar desvstd
    rsd cv dsr variance varianza coefficientofvariation coeficientedevariacion
    meanvalue valormedio mediaaritmetica standarderror errorestandar errortipico
    promediototal mediatotal der stdevs stdevp desvestm desvestp desvtipica desvtip
    dailymean daymean groupmean dailyaverage mediadiaria promediodiario standarddev relsd relativestandarddeviation
"""
_DOUBTFUL_SUMMARIES = """
    total totals totales grandtotal sum suma min max minimum maximum minimo maximo count recuento range rango
    difference diferencia n s de std
"""
_LIMITS = """
    ucl lcl uwl lwl ual usl lsl lci lai lsc lic lsa lia lod loq mrl lmr centreline centerline centralline lineacentral
    targetvalue valorobjetivo nominal nominalvalue valornominal
"""
_BESIDE_RESULTS = """
    r u rpd dpr diff dif z zscore bias sesgo error uncertainty incertidumbre recovery recuperacion rec rt tr
    area peakarea abs absorbance absorbancia signal senal intensity intensidad
    dilution dilucion dilutionfactor factordedilucion df weight peso sampleweight pesomuestra volume volumen
"""
AMOUNTS = "level conc concentration amount value quantity"
CANTIDADES = "nivel conc concentracion cantidad valor"
"""What a header may call an amount of the analyte, in English and in Spanish."""
BESIDE_RESULTS = frozenset(_BESIDE_RESULTS.split())
"""Numbers that describe a result. They are results only where no other column could be."""
RESULT_NAMES = frozenset(word.replace(" ", "") for word in RESULT_WORDS)
REPLICATE_WORDS = frozenset(["replicate", "replica"])
HEADERS = RESULT_NAMES.union(_OTHER_HEADERS.split())
SUMMARIES = frozenset(_SUMMARIES.split())
MEANS = frozenset(
    spell(word) for word in ("mean", "average", "avg", "media", "promedio") for spell in (str, str.title, str.upper)
)
"""As they are written, so that a long column can be searched without simplifying its cells."""
DOUBTFUL_SUMMARIES = frozenset(_DOUBTFUL_SUMMARIES.split())
"""They may also name a sample or an analyte: N is nitrogen, and Std a standard."""
LIMITS = frozenset(_LIMITS.split())
DOUBTFUL_LIMITS = frozenset(["CL", "LC", "LCS", "LAS", "LAL", "Target", "Centre", "Center"])
"""Limits only beside others, and in this case: Cl is chlorine, and LAS a surfactant."""
STD, ELEMENTS = "std", frozenset(["n", "s"])
INITIALS, PEOPLE = frozenset(["sd", "cv", "der"]), frozenset(["analyst", "analista", "operator", "operador"])
HIGH_OR_LOW = frozenset(["alta", "alto", "baja", "bajo"])


def worded(qualifiers: str, things: str) -> tuple[str, ...]:
    """Each qualifier with each thing, in either order: “spiked amount”, “amount spiked”, “nivel de adición”."""
    pairs = [(qualifier, thing) for qualifier in qualifiers.split() for thing in things.split()]
    return tuple(f"{first} {second}" for pair in pairs for first, second in (pair, pair[::-1]))


@lru_cache(maxsize=16_384)
def simplified(text: str) -> str:
    """For comparing headers: no case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", text.replace("_pct", "%")).casefold()
    return "".join(char for char in letters if char.isalnum() or char == "%")


def bare_word(cell: object) -> str:
    """Simplified, and without what stands in brackets."""
    if not isinstance(cell, str) or len(cell) > 60:
        return ""
    return simplified(re.sub(r"[(\[（].*", "", cell)).strip("%")


_OF_WHAT = (
    "overall|grand|general|global|relative|relativa|(?:of|del?|delas?|delos)?"
    "(?:recovery|recoveries|recuperacion(?:es)?|results?|resultados?|values?|valor(?:es)?|concentration|concentracion)"
)
_QUALIFIED = re.compile(
    f"(?:{_OF_WHAT}){{0,2}}?({'|'.join(sorted(SUMMARIES, key=len, reverse=True))})(?:{_OF_WHAT}){{0,2}}"
)


def without_unit(cell: object) -> object:
    """One that follows with no brackets, as in “Result mg/kg”."""
    return re.sub(r" (?:[^\s(]+/\S+|pp[mb])$", "", cell) if isinstance(cell, str) and len(cell) <= 60 else cell


def summaries_under(heading: str) -> frozenset[str]:
    """Under “Analyst”, SD and CV are people."""
    return SUMMARIES - INITIALS if bare_word(heading) in PEOPLE else SUMMARIES


def summary_word(cell: object) -> str:
    """A row's label as `bare_word` gives it, but only the “mean” of “Overall mean recovery, mg/kg”."""
    if not isinstance(cell, str) or len(cell) > 60:
        return ""
    if unicodedata.normalize("NFD", cell).casefold().startswith(("x\u0304", "x\u0305")):
        return "mean"
    match = _QUALIFIED.fullmatch(bare_word(without_unit(cell)))
    return match[1] if match else bare_word(cell)
