from tests import build, sampling
from tests.routes import EDITORS, form, page
from uncertainty.actions.files import add_attachment
from uncertainty.models import Attachment


def routes(site):
    plan = sampling.plan(target_count=12)
    record = sampling.record(plan)
    transfer = sampling.transfer(record)
    picture = add_attachment(build.ACTOR, Attachment(sampling_record=record), "site.png", sampling.picture())
    study = build.study(sampling.site(), "sampling", targets=sampling.SULFATE_TARGETS)
    return [
        *(page(name) for name in ("sampling_plans", "sampling_studies")),
        *(form(name) for name in ("sampling_plan_new", "sampling_batch")),
        *(page(f"sampling_plan{name}", plan.pk) for name in ("", "_print", "_pdf", "_table")),
        page("field_sheet", plan.pk),
        *(form(name, plan.pk) for name in ("sampling_plan_edit", "sampling_record_new", "plan_picture_new")),
        *(page(f"sampling_record{name}", record.pk) for name in ("", "_print", "_pdf")),
        *(form(name, record.pk) for name in ("sampling_record_edit", "transfer_new", "record_picture_new")),
        *(form(name, transfer.pk) for name in ("transfer_edit", "transfer_remove")),
        page("picture", picture.pk),
        page("study", study.pk),
        *(form(name, study.pk) for name in ("sampling_method", "sampling_map", "sampling_count")),
        page("sampling_start", by=EDITORS),
        page("sampling_start_from_plan", plan.pk, by=EDITORS),
        form("sampling_enter", plan.pk, study.measurand_id),
    ]
