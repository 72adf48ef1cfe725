"""What users do again and again."""

from tests.build import PASSWORD


def sign_in(page, user):
    page.context.clear_cookies()
    page.goto("/sign-in/")
    page.fill("[name=username]", user.username)
    page.fill("[name=password]", PASSWORD)
    press(page, "Sign in")


def press(page, name):
    """A button or a link that leads to another page."""
    control = page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True))
    with page.expect_navigation():
        control.first.click()


def approve(page, button="Approve"):
    page.fill("main [name=password]", PASSWORD)
    press(page, button)


def fill(page, **fields):
    for name, value in fields.items():
        page.fill(f"main [name={name}]", value)


def keys(page, text):
    """Types, with a tab as the Tab key."""
    for number, part in enumerate(text.split("\t")):
        if number:
            page.keyboard.press("Tab")
        page.keyboard.type(part)


def paste(cell, text):
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
        }""",
        text,
    )
    loaded(cell.page)


def loaded(page):
    """Waits while the server reads a table for the grid."""
    page.wait_for_selector("[data-grid][aria-busy]", state="detached")


def upload(page, path):
    page.set_input_files("#grid-file", path)
    loaded(page)
