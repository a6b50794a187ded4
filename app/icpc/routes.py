from app.web.guard import page_router

router = page_router()
