"""How each kind of component is calculated, in general terms. A procedure's formulas are in its catalogue entry."""

from uncertainty.phrases import Phrase

COMPONENTS = {
    "qc_precision": [
        Phrase(
            "For results that are reported singly, u is the s of all the control's values, with runs − 1 degrees of "
            "freedom."
        ),
        Phrase(
            "Spikes and lots with reference values are compared as recoveries. Other lots' relative variances are "
            "pooled."
        ),
        Phrase("A mean of m replicates has u = √(s_between² + s_r²/m), once six runs have replicates."),
    ],
    "published": [Phrase("u = √(s_R² − s_r² + s_r²/m), from the collaborative trial, for a mean of m replicates.")],
    "repeatability_check": [
        Phrase("The laboratory's s may not be significantly above the published s_r (χ², 95 %). It adds nothing to U.")
    ],
    "pooled_rounds": [Phrase("u = √(Σ(n − 1) × s_R² / Σ(n − 1)), over rounds of n laboratories each.")],
    "modification": [
        Phrase(
            "If the modified method's s is significantly above the base method's (F test, 95 %), u = √(s² − s_base²)."
        )
    ],
    "base_budget": [Phrase("Its combined standard uncertainty is taken as one component.")],
    "other_budget": [Phrase("Its combined standard uncertainty is taken as one component.")],
    "default": [
        Phrase(
            "By convention U = 50 % with k = 2, so u = 25 %. It comes from proficiency rounds of residue laboratories."
        )
    ],
    "stated": [Phrase("The laboratory states u, and its justification is printed with the component.")],
}
"""For the kinds of component that are no procedure's result."""

PROCEDURE_OF_KIND = {
    "qc_duplicates": "duplicates",
    "qc_levels": "levels",
    "qc_recovery": "bias_from_recovery",
    "qc_reference": "bias_from_reference",
    "horwitz": "horwitz",
}
"""The kinds that calculate as a procedure does, but from QC results or from none."""

REFERENCES = {
    "qc_precision": "Nordtest TR 537; Codex, draft annex to CXG 59-2006",
    "published": "Codex CCMAS practical examples",
    "repeatability_check": "Codex CCMAS practical examples",
    "pooled_rounds": "Codex CCMAS practical examples",
    "modification": "Codex CCMAS practical examples",
    "default": "Codex, draft annex to CXG 59-2006, 5.2",
}
