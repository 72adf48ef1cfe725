"""Records and their constraints. They change only through `uncertainty.actions`."""

from uncertainty.models.accounts import Permission, Role, User
from uncertainty.models.audit import Action, AuditEvent, SentForm
from uncertainty.models.base import Record
from uncertainty.models.budgets import Budget, BudgetVersion, Category, Component
from uncertainty.models.laboratory import Laboratory
from uncertainty.models.methods import Matrix, Measurand, Method
from uncertainty.models.qc import ControlLot, QCResult, QCSeries, Run
from uncertainty.models.studies import Study

__all__ = [
    "Action",
    "AuditEvent",
    "Budget",
    "BudgetVersion",
    "Category",
    "Component",
    "ControlLot",
    "Laboratory",
    "Matrix",
    "Measurand",
    "Method",
    "Permission",
    "QCResult",
    "QCSeries",
    "Record",
    "Role",
    "Run",
    "SentForm",
    "Study",
    "User",
]
