"""Saving a budget's equation, and running its Monte Carlo."""

import copy
from dataclasses import replace

from uncertainty.actions.change import Actor, Change, change, is_retired, reload
from uncertainty.budgeting.content import Content, calculate
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.equations.content import problem_of
from uncertainty.budgeting.equations.definition import Definition
from uncertainty.budgeting.equations.simulation import simulated
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.links import require_no_loop
from uncertainty.models import Action, Budget
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, unwatched

PREVIEW_TRIALS, PREVIEW_WORK = 100_000, 3 * 10**7


def tried(budget: Budget, definition: Definition) -> Content:
    """What the budget would be with this equation. Nothing is saved. Raises `Refusal` where it gives no value."""
    trial = copy.copy(budget)
    trial.route, trial.equation = EQUATION, definition.to_json()
    require_no_loop(budget, definition.linked_budgets())
    [evidence] = load_evidence([budget.measurand_id])
    content = calculate(trial, evidence)
    for each in content["components"]:
        if each["problem"]:
            raise Refusal("{cause}", place=("inputs", each["symbol"]), cause=Phrase.from_json(each["problem"]))
    if not content["equation"]["linear"]:
        # The content keeps only the words of the refusal, and a form needs its place.
        problem_of(content).linear()
    return content


def previewed(budget: Budget, definition: Definition) -> Content:
    """The same with a short Monte Carlo run, quick enough to follow somebody's typing."""
    definition = replace(definition, trials=min(definition.trials, PREVIEW_TRIALS))
    problem = problem_of(tried(budget, definition)).within(PREVIEW_WORK)
    trial = copy.copy(budget)
    trial.simulation = simulated(problem)
    return tried(trial, replace(definition, trials=problem.trials))


def _is_stored(budget: Budget, definition: Definition) -> bool:
    stored = reload(budget)
    return (stored.route, stored.equation) == (EQUATION, definition.to_json())


def require_current(actor: Actor, budget: Budget, definition: Definition) -> None:
    """Refuses a stale or retired budget before any time goes into simulating it. A form sent twice is not stale."""
    if not _is_stored(budget, definition):
        unedited = reload(budget)
        unedited.edition = budget.edition
        Change(actor).update(unedited)


def save_equation(
    actor: Actor, budget: Budget, definition: Definition, reason: str = "", progress: Progress = unwatched
) -> Budget:
    """Monte Carlo runs first, outside the transaction, so that nobody else's saving waits for it."""
    require_current(actor, budget, definition)
    if _is_stored(budget, definition):
        return simulate(actor, budget, progress)
    content = tried(budget, definition)
    simulation = content["equation"]["monte_carlo"] or simulated(problem_of(content), progress)
    with change(actor) as current:
        require_no_loop(budget, definition.linked_budgets())
        budget.route, budget.equation = EQUATION, definition.to_json()
        current.save(budget, reason)
        Budget.objects.filter(pk=budget.pk).update(simulation=simulation)
        current.affects(budget)
    return budget


def simulate(actor: Actor, budget: Budget, progress: Progress = unwatched) -> Budget:
    """Run Monte Carlo on the live figures. If they move meanwhile, the run no longer matches them and is not used."""
    budget = reload(budget)
    if budget.is_closed:
        raise is_retired(budget)
    if budget.route != EQUATION or not budget.live["equation"]["linear"]:
        raise Refusal("the budget has no equation that can be calculated")
    if budget.live["equation"]["monte_carlo"]:
        return budget
    simulation = simulated(problem_of(budget.live), progress)
    with change(actor) as current:
        current.require_open(budget)
        Budget.objects.filter(pk=budget.pk).update(simulation=simulation)
        current.log(Action.SIMULATED, budget, after={name: simulation[name] for name in ("trials", "seed")})
        current.affects(budget)
    return budget
