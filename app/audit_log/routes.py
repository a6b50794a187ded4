from fastapi import Response

from app.accounts.permissions import Permission
from app.audit_log import entries, wording
from app.audit_log.entries import EntryView
from app.paging import Page
from app.web import rendering
from app.web.guard import api_router, needs, page_router
from app.web.visit import CurrentVisit, PageNumber

api = api_router("audit log")
pages = page_router()


@api.get("/audit-log")
@needs(Permission.SEE_AUDIT_LOG)
def get_audit_log(visit: CurrentVisit, subject: str = "", page: PageNumber = 1) -> Page[EntryView]:
    """Newest first. `subject` is a problem's or a contest's slug, or a user who made or met the change."""
    with visit.database.read() as db:
        return entries.search(db, subject, page, visit.locale, wording.of)


@pages.get("/admin/log")
@needs(Permission.SEE_AUDIT_LOG)
def audit_log(visit: CurrentVisit, subject: str = "", page: PageNumber = 1) -> Response:
    return rendering.page(visit, "audit_log.html", found=get_audit_log(visit, subject, page), subject=subject)
