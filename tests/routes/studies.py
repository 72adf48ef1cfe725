from tests import build
from tests.routes import READERS, form, page
from uncertainty.actions.files import add_attachment
from uncertainty.actions.studies import fill_study, leave_out, save_study
from uncertainty.models import Attachment, Study


def routes(site):
    study = Study(measurand=build.measurand("Lead"), procedure="precision", title="Days", date=build.FIRST_DAY)
    fill_study(study, [["A", 1.0, 1.2], ["B", 1.4, 1.5], ["C", 0.9, 1.3], ["D", 1.1, 9.0]], {}, "mg/kg")
    study = leave_out(build.ACTOR, save_study(build.ACTOR, study), 3, "Spilt")
    attachment = add_attachment(build.ACTOR, Attachment(study=site.study), "raw.txt", b"1.0 1.2")
    return [
        page("study_trials"),
        form("study_try", "precision", by=READERS),
        page("study_worksheet", "precision"),
        *(page(name, study.pk) for name in ("study_print", "study_pdf")),
        form("study_leave_out", study.pk, 1),
        form("study_include", study.pk, 4),
        form("attachment_new", "study", study.pk),
        page("attachment", attachment.pk),
        form("attachment_remove", attachment.pk),
    ]
