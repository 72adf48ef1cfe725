"""Records and their constraints. They change only through `uncertainty.actions`."""

from uncertainty.models.accounts import Permission, Role, User
from uncertainty.models.audit import Action, AuditEvent, SentForm
from uncertainty.models.base import Record
from uncertainty.models.budgets import Budget, BudgetVersion, Category, Component
from uncertainty.models.control import ChartNote, ControlLimits, QCEvent
from uncertainty.models.files import Attachment, StoredFile
from uncertainty.models.flags import Flag
from uncertainty.models.imports import Import
from uncertainty.models.laboratory import Laboratory
from uncertainty.models.methods import Matrix, Measurand, Method
from uncertainty.models.qc import ControlLot, QCResult, QCSeries, Run
from uncertainty.models.reports import Report, ReportedResult, Specification
from uncertainty.models.sampling import CustodyTransfer, SamplingPlan, SamplingRecord
from uncertainty.models.studies import Study
from uncertainty.models.tokens import AnsweredRequest, Token

__all__ = [
    "Action",
    "AnsweredRequest",
    "Attachment",
    "AuditEvent",
    "Budget",
    "BudgetVersion",
    "Category",
    "ChartNote",
    "Component",
    "ControlLimits",
    "ControlLot",
    "CustodyTransfer",
    "Flag",
    "Import",
    "Laboratory",
    "Matrix",
    "Measurand",
    "Method",
    "Permission",
    "QCEvent",
    "QCResult",
    "QCSeries",
    "Record",
    "Report",
    "ReportedResult",
    "Role",
    "Run",
    "SamplingPlan",
    "SamplingRecord",
    "SentForm",
    "Specification",
    "StoredFile",
    "Study",
    "Token",
    "User",
]
