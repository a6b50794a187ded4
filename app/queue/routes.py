from fastapi import Response

from app.accounts.permissions import Permission
from app.queue import views
from app.queue.views import QueueView
from app.web import rendering
from app.web.guard import api_router, needs, page_router
from app.web.visit import CurrentVisit

api = api_router("queue")
pages = page_router()


@api.get("/queue")
@needs(Permission.WATCH_QUEUE)
def get_queue(visit: CurrentVisit) -> QueueView:
    with visit.database.read() as db:
        return views.overview(db)


@pages.get("/admin/queue")
@needs(Permission.WATCH_QUEUE)
def queue(visit: CurrentVisit) -> Response:
    return rendering.page(visit, "queue.html", queue=get_queue(visit))
