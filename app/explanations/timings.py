"""How a slow program's time grows, as a report keeps it and as a reader gets it."""

from typing import Any, Self

from pydantic import BaseModel

from app.explanations import growth_chart
from app.explanations.growth_chart import Chart
from app.ground.locales import Locale
from checkers.messages import Message
from judge.explaining.growth import Forecast, Growth, wording
from judge.explaining.growth.fitting import Timing
from judge.text import readable


class _Measured(BaseModel):
    limit_seconds: float
    timings: list[Timing]
    forecast: Forecast | None
    input: str | None


class GrowthView(_Measured):
    """`forecast` is not measured, but follows from the `timings`. `meaning` says what their size N is.

    With an `input`, the program passes a limit even on that small one, and there are no timings.
    """

    message: str
    meaning: str

    def chart(self) -> Chart | None:
        return growth_chart.of(self.timings, self.forecast, self.limit_seconds)

    def rows(self) -> list[tuple[str, Message, Message]]:
        return wording.rows(self.timings)


class StoredGrowth(_Measured):
    message: dict[str, Any]
    meaning: dict[str, Any]

    @classmethod
    def of(cls, growth: Growth) -> Self:
        return cls(
            message=growth.message.to_json(),
            meaning=growth.meaning.to_json(),
            limit_seconds=growth.limit_seconds,
            timings=list(growth.timings),
            forecast=growth.forecast,
            input=readable(growth.input, len(growth.input)) if growth.input else None,
        )

    def view(self, locale: Locale) -> GrowthView:
        message, meaning = (locale.say(Message.from_json(each)) for each in (self.message, self.meaning))
        return GrowthView(**{**dict(self), "message": message, "meaning": meaning})
