from tests import build
from tests.results import samples
from tests.routes import APPROVERS, EDITORS, NOBODY, Route, form, page
from uncertainty.actions.events import record_action


def routes(site):
    run = samples.control(build.measurand("Lead", of=build.method("M-runs")), failed=True)
    event = record_action(build.ACTOR, run.events.get(), "No spike was added.", "The batch is repeated.")
    method = site.measurand.method_id
    return [
        *map(page, ("control", "runs", "events")),
        page("run", run.pk),
        form("run_correct", run.pk),
        form("run_enter", method),
        *(Route(name, (method,), NOBODY, EDITORS) for name in ("run_verdicts", "run_table")),
        page("event", event.pk),
        form("event_answer", event.pk),
        form("event_close", event.pk, by=APPROVERS),
        page("agreement", site.measurand.pk),
    ]
