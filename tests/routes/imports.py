from tests import build
from tests.imports.files import imported, spike, table
from tests.routes import EDITORS, form, page
from uncertainty.actions.imports import draft_import


def routes(site):
    method = build.method("Imported")
    done = imported(table(spike(1, 0.04), spike(2, 0.05), spike(3, "x")), into=method, leave_out=True)
    later = table(spike(1, 0.041), spike(3, "x"), spike(4, 0.05, "Captam", "Pear"))
    draft = draft_import(build.ACTOR, method, "qc", "later.csv", later)
    return [
        page("work_done"),
        page("imports"),
        form("import_new"),
        *(page(name, done.pk) for name in ("import", "import_original")),
        form("import_withdraw", done.pk),
        form("import_preview", draft.pk),
        page("import_problems", draft.pk, by=EDITORS),
    ]
