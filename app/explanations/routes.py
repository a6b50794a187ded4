from app.web.guard import api_router, page_router

api = api_router("explanations")
pages = page_router()
