"""How each procedure calculates, in general terms. A budget prints the same formulas with its own numbers."""

from uncertainty.phrases import Phrase

PROCEDURES = {
    "budget": [
        Phrase("u = √(Σ uᵢ²), over the components at the level of the result. U = k × u."),
        Phrase("Effective degrees of freedom (Welch–Satterthwaite): ν = u⁴ / Σ(uᵢ⁴/νᵢ)."),
        Phrase(
            "By default k = 2, or Student's t for 95 % under 6 degrees of freedom. "
            "A budget may instead always use Student's t, or a fixed k."
        ),
        Phrase(
            "For a mean of n samples with m replicates each, sampling's u² is divided by n, and repeatability's by m "
            "× n."
        ),
    ],
    "equation": [
        Phrase(
            "u² = Σ cᵢ²uᵢ² + 2 Σ cᵢcⱼuᵢuⱼrᵢⱼ, where each sensitivity c is the equation's exact derivative by that "
            "input."
        ),
        Phrase(
            "Monte Carlo draws each input from its distribution, and its 95 % interval checks the linear one or "
            "replaces it."
        ),
    ],
    "statement": [
        Phrase("Replicates are averaged, and the mean is corrected for recovery if the measurand asks for it."),
        Phrase(
            "The LOQ, the range, U and the decision then apply to that value, which is rounded to the last digit of U."
        ),
    ],
    "x_chart": [
        Phrase("Warning limits lie at the centre ± 2s, and action limits at ± 3s, unless a chart states fixed limits.")
    ],
    "range_chart": [Phrase("For pairs, the centre is 1.128s, the warning limit 2.833s and the action limit 3.686s.")],
    "precision": [
        Phrase(
            "One-way analysis of variance: s_r = √MSW, and s_between = √((MSB − MSW)/n₀), or 0 if that is negative."
        ),
        Phrase("A mean of m replicates has u = √(s_between² + s_r²/m)."),
    ],
    "replicates": [
        Phrase("s = √(Σ(x − mean)² / (n − 1)), with n − 1 degrees of freedom and a χ² confidence interval.")
    ],
    "duplicates": [
        Phrase("s = √(mean(d²)/2), from the pairs' differences d. In the relative form each d is over its pair's mean.")
    ],
    "levels": [Phrase("s(x) = √(s₀² + (s₁ × x)²), fitted by maximum likelihood, with neither term negative.")],
    "consensus": [
        Phrase(
            "Algorithm A gives the robust mean x* and standard deviation s*. The assigned value has u = 1.25 × s*/√n."
        )
    ],
    "horwitz": [
        Phrase("Horwitz, with c in g/g: u = 2^(1 − 0.5 × log₁₀c) %"),
        Phrase(
            "Thompson, with c in g/g: u = 22 % under c = 1.2 × 10⁻⁷, 2^(1 − 0.5 × log₁₀c) % up to 0.138, "
            "and 1/√c % above."
        ),
    ],
    "bias_from_comparisons": [
        Phrase(
            "u = √(RMS² + u_ref²), where RMS = √mean(bias²) over the rounds, and u_ref is that of the assigned values."
        ),
        Phrase("Where it is not stated, a round's u_ref is s_R / √(laboratories), times 1.25 for a robust mean."),
    ],
    "bias_from_reference": [
        Phrase("u = √(bias² + u_mean² + u_ref²), where u_mean = s/√n, and u_ref is the certificate's U / k."),
        Phrase("For results that are corrected for the bias, u = √(u_mean² + u_ref²)."),
    ],
    "bias_from_recovery": [
        Phrase("u = √(RMS² + u_ref²), where RMS = √mean((100 − recovery)²), and u_ref is that of the spike."),
        Phrase("For results that are corrected for the bias, u = √(u_mean² + u_ref²)."),
    ],
    "homogeneity": [Phrase("Analysis of variance of subsamples. They pass if s_between ≤ 0.3 × σ_pt.")],
    "fundamental_screening": [
        Phrase(
            "The experiment is advised if s_r is above three times the expected one, or above the Horwitz s, or if "
            "there are high outliers."
        )
    ],
    "fundamental_variability": [
        Phrase("s_F = √(k/(k − 1) × (s₁² − s₂²)), if a portion k times as large varies less (F test, 95 %).")
    ],
    "sampling": [
        Phrase(
            "The duplicate method: nested analysis of variance of targets, samples and analyses. u² = s_sampling² + "
            "s_analysis²."
        ),
        Phrase(
            "It is classical, robust (Huber, c = 1.5), by ranges (mean |d| / 1.128), or on ln x, which gives the "
            "factor exp(k × u)."
        ),
    ],
    "probability_map": [Phrase("Each target is classed by where the threshold lies against x − U, x and x + U.")],
    "calibration": [
        Phrase("Least squares with weights w. A sample that is read p times has"),
        Phrase("u = (s/|slope|) × √(1/(p × w₀) + 1/Σw + (x₀ − mean)² / Σw(x − mean)²), with n − 2 degrees of freedom."),
    ],
    "standard_addition": [
        Phrase("The content is intercept / slope. Its u is propagated from the responses, the additions and the stock.")
    ],
    "lot_sample_size": [Phrase("With γ = σm/σ above 0.1, the sample size n becomes n × (1 + γ²), rounded up.")],
    "bulk_plan": [
        Phrase("σ₀ = √(nT × nM × σI²/nI + nM × σP² + σM²), and the lot's mean has σE = σ₀ / √(2 × nT × nM).")
    ],
    "compare_periods": [Phrase("The F test compares the two periods' variances, and Welch's t test their means.")],
    "equivalence": [
        Phrase("Two one-sided t tests: the difference's confidence interval has to lie within the margin.")
    ],
}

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
            "By convention U = 50 % with k = 2, so u = 25 %. It comes from proficiency tests of residue laboratories."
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
