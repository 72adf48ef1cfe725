"""A simulated laboratory's records, kept in memory and put through the budgeting code that the pages use."""

from datetime import date

import numpy as np

from uncertainty.actions.studies import calculate_study
from uncertainty.budgeting.content import calculate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.matrices import Matrices
from uncertainty.budgeting.proposal import propose
from uncertainty.budgeting.qc_data import ROW, Results
from uncertainty.models import Budget, Matrix, Measurand, Method, QCSeries, Study

DAY = date(2025, 1, 6)
TRUE_VALUE = 1.0


class Records:
    def __init__(self, route="", corrected=False, base=None, **options):
        method = Method(pk=1, code="M", title="Simulated", scope_analytes="Analyte")
        matrix = Matrix(pk=1, name="Matrix")
        measurand = Measurand(pk=1, method=method, matrix=matrix, analyte="Analyte", key="analyte", unit="mg/kg")
        measurand.corrected, measurand.range_low, measurand.range_high = corrected, 0.1, 10.0
        self.budget = Budget(pk=2 if base else 1, measurand=measurand, route=route, options=options)
        self.evidence = Evidence(
            measurand, budgets=[self.budget], components={self.budget.pk: []}, matrices=Matrices({1: matrix.name})
        )
        if base:
            options["base_budget"], self.evidence.others = base.budget.pk, {base.budget.pk: base.budget}

    def control(self, values, spike_u_pct=None):
        """One result in each run. With `spike_u_pct` they are spikes at the true value."""
        kind = QCSeries.Kind.IN_HOUSE if spike_u_pct is None else QCSeries.Kind.SPIKE
        series = QCSeries(pk=1, measurand=self.evidence.measurand, name="Control", kind=kind, spike_u_pct=spike_u_pct)
        rows = np.zeros(len(values), ROW)
        rows["id"] = rows["run"] = np.arange(1, len(values) + 1)
        rows["day"], rows["value"] = DAY.toordinal() + rows["run"], values
        rows["level"] = np.nan if spike_u_pct is None else TRUE_VALUE
        self.evidence.results[series.pk] = Results(series, {}, rows)
        return self

    def study(self, procedure, choices=None, **inputs):
        pk = len(self.evidence.studies) + 1
        study = Study(pk=pk, measurand=self.evidence.measurand, procedure=procedure, title=procedure, date=DAY)
        study.inputs, study.choices = inputs, choices or {}
        self.evidence.studies[pk] = calculate_study(study)
        return self

    def calculated(self):
        components = self.evidence.components[self.budget.pk]
        for component in propose(self.evidence, components, self.budget):
            component.budget = self.budget
            components.append(component)
        self.budget.live = calculate(self.budget, self.evidence)
        return self
