from app.web.guard import api_router, page_router

api = api_router("accounts")
pages = page_router()
