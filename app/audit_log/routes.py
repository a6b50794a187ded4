from fastapi import Response

from app.accounts.audit_log import EntryView, search
from app.audit_log import wording
from app.ground.paging import Page
from app.ground.permissions import Permission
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
        return search(db, subject, page, visit.locale, wording.of)


@pages.get("/admin/log")
@needs(Permission.SEE_AUDIT_LOG)
def audit_log(visit: CurrentVisit, subject: str = "", page: PageNumber = 1) -> Response:
    return rendering.page(visit, "audit_log.html", found=get_audit_log(visit, subject, page), subject=subject)
