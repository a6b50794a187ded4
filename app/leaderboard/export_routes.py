from app.web.guard import api_router, page_router

api = api_router("leaderboard")
pages = page_router()
