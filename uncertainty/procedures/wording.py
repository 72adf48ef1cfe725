"""What several entries of the catalogue say alike."""

from uncertainty.phrases import Phrase

CXG_54 = "Codex CX/MAS 23/42/7 (information document to CXG 54)"
CXG_59 = "Codex, draft annex to CXG 59-2006"
PRACTICAL_EXAMPLES = "Codex CCMAS practical examples"

IN_PLACE_OF_SD = Phrase("In place of the standard deviation.")
IN_PLACE_OF_TABLE = Phrase("If you have only the summary, give it here and leave the table empty.")
RUNS = {"same": Phrase("in the same run"), "separate": Phrase("in separate runs")}
