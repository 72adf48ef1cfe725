from django.conf import settings

from tests.routes import READERS, form, page


def routes(site):
    for user in site.users.values():
        (settings.DATA_DIR / "packs").mkdir(exist_ok=True)
        (settings.DATA_DIR / "packs" / f"{user.pk}_walked_pack.zip").write_bytes(b"")
    return [
        page("budget_xlsx", site.budget.pk),
        page("version_xlsx", site.approved.pk),
        form("audit_pack", by=READERS),
        page("audit_pack_file", "walked"),
    ]
