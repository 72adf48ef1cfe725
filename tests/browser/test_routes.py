"""Each route, from the guide's questions to an approved budget and a statement."""

from math import hypot, log10, sqrt

import pytest
from playwright.sync_api import expect

from tests import build
from tests.browser.steps import approve, fill, press, sign_in
from tests.browser.test_studies import choose, paste_rows
from tests.budgeting.given import PAIRS, anova_of_pairs, spread
from uncertainty.models import Role

pytestmark = pytest.mark.browser
BIASES = [-15, 5, -2, 7, -20, -12]
"""Codex, draft annex to CXG 59, example 3: with an s_R of 25 % among 16 laboratories, and a u(Rw) of 15 %."""


@pytest.fixture
def chemist(page):
    """The only QA manager, who may therefore approve their own work."""
    sign_in(page, build.account(Role.QA_MANAGER))
    return page


def open_budget(page, measurand):
    page.goto(build.budget(measurand).get_absolute_url())


def guide(page, measurand, answers, route):
    open_budget(page, measurand)
    press(page, "Which route suits this method?")
    for answer in answers:
        page.get_by_label(answer).check()
    press(page, "Propose the budget")
    expect(page.locator("h1")).to_have_text(route)


def enter_study(page, measurand, title, rows, **fields):
    page.goto(f"/measurands/{measurand.pk}/studies/new/")
    choose(page, title)
    save_rows(page, measurand, rows, **fields)


def save_rows(page, measurand, rows, **fields):
    paste_rows(page, [row if isinstance(row, list) else [row] for row in rows])
    fill(page, **fields)
    press(page, "Save")
    open_budget(page, measurand)


def state_component(page, covers, u, **fields):
    press(page, "Add a component")
    with page.expect_navigation():
        page.get_by_role("heading", name="State a component by hand").click()
    page.select_option("[name=covers]", covers)
    if "scale" in fields:
        page.select_option("[name=scale]", fields.pop("scale"))
    fill(page, name=covers, stated_u=str(u), justification="As the document gives it.", **fields)
    press(page, "Save")


def approved_statement(page, measurand, U_pct, value):
    press(page, "Settle the open sources")
    for suggestions in page.locator("main p.actions:has([data-fills])").all():
        suggestions.locator("[data-fills]").first.click()
    press(page, "Save")
    press(page, "Submit for approval")
    press(page, "Submit for approval")
    approve(page)
    assert build.budget(measurand).in_force.U_pct == pytest.approx(U_pct)
    press(page, "State a result")
    fill(page, values=value)
    press(page, "Give the statement")
    expect(page.locator("#statement")).not_to_contain_text("PROVISIONAL")
    return page.locator("#statement .headline").inner_text()


def test_a_standard_method(chemist):
    page, measurand = chemist, build.measurand(replicates=2)
    guide(page, measurand, ["A standard method", "Published repeatability"], "Standard method")
    fill(page, s_r="3", s_R="5,0", labs="14", scope_argument="The trial was on tomato, at these levels.")
    press(page, "Use this route")
    expect(page.locator("#live")).to_contain_text("Your own repeatability is not verified")
    press(page, "Start this study")
    save_rows(page, measurand, spread(2.5))
    expect(page.locator("#live")).to_contain_text("A rational method needs a check of its bias")
    press(page, "Start this study")
    save_rows(page, measurand, spread(3)[:8], certified="10", U_certified="0.2")
    enter_study(page, measurand, "Sample preparation", spread(2))
    U_pct = 2 * sqrt(5**2 - 3**2 + 3**2 / 2 + 2**2)  # 9.90
    assert approved_statement(page, measurand, U_pct, "19.8; 20.2") == "20.0 ± 2.0 mg/kg"


def test_an_in_house_method(chemist):
    page, measurand = chemist, build.measurand()
    guide(page, measurand, ["Our own QC results"], "In-house method")
    press(page, "Use this route")
    enter_study(page, measurand, "Precision between days", [[f"Day {n}", *pair] for n, pair in enumerate(PAIRS)])
    enter_study(page, measurand, "Bias from spike recoveries", [96, 104] * 5, u_ref_pct="1")
    state_component(page, "calibrant", 2)
    U_pct = 2 * hypot(*anova_of_pairs(PAIRS), 4, 1, 2)  # 13.4
    assert approved_statement(page, measurand, U_pct, "20") == "20.0 ± 2.7 mg/kg"


def test_a_modified_method(chemist):
    base = build.measurand()
    for u, covers in ((3, "repeatability"), (4, "between_run"), (2, "bias")):
        build.stated(build.budget(base), u, covers)
    page, measurand = chemist, build.measurand(of=build.method("M-2"))
    guide(page, measurand, ["Another of our methods"], "Modified or ad hoc method")
    page.select_option("[name=base_budget]", str(build.budget(base).pk))
    press(page, "Use this route")
    press(page, "Start this study")
    save_rows(page, measurand, spread(5))
    U_pct = 2 * sqrt(3**2 + 4**2 + 2**2 + (5**2 - 3**2))  # 13.4
    assert approved_statement(page, measurand, U_pct, "20") == "20.0 ± 2.7 mg/kg"


def test_proficiency_rounds_only(chemist):
    page, measurand = chemist, build.measurand()
    guide(page, measurand, ["Proficiency rounds"], "Proficiency rounds")
    press(page, "Use this route")
    press(page, "Start this study")
    save_rows(page, measurand, [["A", 9, 10, 20, 11], ["B", 5.2, 5, 10, 31], ["C", 21, 20, 15, 21]])
    expect(page.locator("#outside tbody").last.locator("tr")).to_have_count(3)
    U_pct = 2 * sqrt((10 * 20**2 + 30 * 10**2 + 20 * 15**2) / 60)  # 27.7
    assert approved_statement(page, measurand, U_pct, "20") == "20.0 ± 5.5 mg/kg"


def test_no_data_yet_as_in_codex_example_1(chemist):
    page, measurand = chemist, build.measurand(range_low=0.04, range_high=4.0)
    guide(page, measurand, [], "Horwitz or Thompson")
    press(page, "Use this route")
    U_pct = 2 * 2 ** (1 - 0.5 * log10(0.4e-6))
    assert approved_statement(page, measurand, U_pct, "0.40") == "0.40 ± 0.15 mg/kg"
    expect(page.locator("#statement")).to_contain_text("only indicative")


def test_the_default_as_in_codex_example_2_with_example_3_as_its_evidence(chemist):
    page, measurand = chemist, build.measurand()
    guide(page, measurand, ["These are pesticide residues"], "Default of 50 % for pesticide residues")
    press(page, "Use this route")
    expect(page.locator("#live")).to_contain_text("Nothing shows that your own U is within the default")
    state_component(page, "precision", 15)
    rounds = [[f"Round {n}", 100 + bias, 100, 25, 16] for n, bias in enumerate(BIASES)]
    enter_study(page, measurand, "Bias from proficiency rounds", rounds)
    own = 2 * sqrt(15**2 + sum(bias**2 for bias in BIASES) / 6 + 25**2 / 16)
    expect(page.locator("#own")).to_contain_text(f"{own:.1f} %")
    assert approved_statement(page, measurand, 50, "0.40") == "0.40 ± 0.20 mg/kg"


def test_the_other_budgets_of_the_codex_documents_can_be_entered(chemist):
    page, certified, spiked, means = chemist, *(build.measurand(name) for name in ("Example 4", "Example 5", "Table 1"))
    found = [(2.3, -12), (1.7, -15), (2.0, -3), (2.0, 5), (2.0, -20), (2.3, 0)]
    enter_study(page, certified, "Bias from proficiency rounds", [["CRM", *[None] * 6, *row] for row in found])
    state_component(page, "precision", 15)
    expect(page.locator("#live .headline")).to_have_text("U = 38.1 %")

    enter_study(page, spiked, "Bias from spike recoveries", build.RECOVERIES, u_ref_pct="1", u_rw_pct="15")
    state_component(page, "precision", 15)
    expect(page.locator("#live .headline")).to_have_text("U = 50.5 %")
    press(page, "Choose")
    page.get_by_label("Correct every result").check()
    press(page, "Save")
    expect(page.locator("#live .headline")).to_have_text("U = 31.1 %")

    open_budget(page, means)
    for variance, n in ((4, 3), (15, 30), (15, 30), (5, 7)):
        state_component(page, "other", sqrt(variance / n), scale="absolute", stated_dof=str(n - 1))
    expect(page.locator("tr.total")).to_contain_text("(Welch–Satterthwaite): 9.4")
