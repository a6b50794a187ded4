from fastapi import Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from app.ground.permissions import Permission
from app.web.guard import needs, page_router
from app.web.visit import METRICS_PATH, CurrentVisit

router = page_router()


@router.get(METRICS_PATH)
@needs(Permission.WATCH_QUEUE, urgent=True)
def get_metrics(visit: CurrentVisit) -> Response:
    """Never public: during a freeze, the count of each verdict would give results away."""
    return Response(
        generate_latest(visit.request.app.state.metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4
    )
