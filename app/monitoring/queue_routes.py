from fastapi import Response

from app.ground.permissions import Permission
from app.monitoring import queue_views
from app.monitoring.queue_views import QueueView
from app.web import rendering
from app.web.guard import api_router, needs, page_router
from app.web.visit import CurrentVisit

api = api_router("queue")
pages = page_router()


@api.get("/queue")
@needs(Permission.WATCH_QUEUE)
def get_queue(visit: CurrentVisit) -> QueueView:
    with visit.database.read() as db:
        return queue_views.overview(db)


@pages.get("/admin/queue")
@needs(Permission.WATCH_QUEUE)
def queue(visit: CurrentVisit) -> Response:
    return rendering.page(visit, "queue.html", queue=get_queue(visit))
