import dataclasses

import pytest

from judge.errors import InputError
from judge.packages import figures
from tests.judge.packages.pdf_files import pdf, pixel, size_of


def test_a_figure_keeps_its_colours_on_white(each_engine):
    png = figures.draw(each_engine, pdf(), "a.pdf").png
    assert (size_of(png), pixel(png, 10, 10), pixel(png, 70, 10)) == ((80, 20), (255, 0, 0), (255, 255, 255))


def test_a_huge_page_gives_a_picture_of_bounded_size(engine):
    assert size_of(figures.draw(engine, pdf(size=(12800, 6400)), "a.pdf").png) == (1600, 800)


@pytest.mark.parametrize(
    ("content", "reason"),
    [(b"<html>", "a.pdf is not a PDF"), (pdf()[:60], "a.pdf cannot be read: Failed to load")],
    ids=["another format", "cut short"],
)
def test_a_damaged_figure_is_refused_by_name(engine, content, reason):
    with pytest.raises(InputError, match=reason):
        figures.draw(engine, content, "a.pdf")


def test_drawing_stops_at_the_limit(engine, monkeypatch):
    monkeypatch.setattr(figures, "_LIMITS", dataclasses.replace(figures._LIMITS, cpu_seconds=0.5))
    heavy = pdf(b"0 0 m 800 700 l 0 800 l f\n" * 100_000, size=(800, 800))
    with pytest.raises(InputError, match="too much time"):
        figures.draw(engine, heavy, "a.pdf")
