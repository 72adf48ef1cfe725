"""What the dashboard has to say, worked out when the data change so that showing it is quick."""

from django.db import models

from uncertainty.models.budgets import Budget
from uncertainty.models.methods import Measurand, Method
from uncertainty.models.qc import QCSeries


class Flag(models.Model):
    """One thing about a measurand that needs, or will need, attention. It can always be calculated again."""

    method = models.ForeignKey(Method, models.CASCADE, related_name="flags", db_index=False)
    measurand = models.ForeignKey(Measurand, models.CASCADE, related_name="flags")
    budget = models.ForeignKey(Budget, models.CASCADE, null=True, related_name="flags")
    series = models.ForeignKey(QCSeries, models.CASCADE, null=True, related_name="flags", db_index=False)
    code = models.CharField(max_length=30)
    size = models.FloatField(null=True)
    """What a threshold is compared with, such as a drift or a p value."""
    date = models.DateField(null=True)
    """What today is compared with, such as the date of the newest result."""
    detail = models.JSONField(default=dict)

    class Meta:
        indexes = [models.Index(name="flags_by_topic", fields=["code", "method", "date", "size"])]

    def __str__(self) -> str:
        return self.code
