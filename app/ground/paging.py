from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from sqlalchemy import Select
from sqlalchemy.orm import Session

PAGE_SIZE = 50

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    page: int
    has_more: bool


def page_of(
    db: Session, query: Select[Any], page: int, view: Callable[[Any], Item], size: int = PAGE_SIZE
) -> Page[Item]:
    found = db.scalars(query.offset((page - 1) * size).limit(size + 1)).all()
    return Page(items=[view(row) for row in found[:size]], page=page, has_more=len(found) > size)
