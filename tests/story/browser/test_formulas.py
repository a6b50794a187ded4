"""What Chromium draws, under the site's own styles and content policy. It ignores much of MathML."""

from app.problems.statements import render


def test_formulas_are_drawn_as_they_are_meant(new_page):
    page = new_page(viewport={"width": 360, "height": 700})

    def show(markdown):
        markup = f'<article class="card statement">{render(markdown, "")}</article>'
        page.locator("main").evaluate("(main, markup) => { main.innerHTML = markup }", markup)

    def boxes(selector):
        return [each.bounding_box() for each in page.locator(f"main {selector}").all()]

    def picture(latex):
        show(f"$${latex}$$")
        return page.locator("main .display").screenshot()

    assert (
        picture(r"\binom{n}{k}")
        == picture(r"\left( n \atop k \right)")
        != picture(r"\left( n \over k \right)")
    )
    styles = [
        "",
        r"\mathrm",
        r"\mathbf",
        r"\mathbb",
        r"\mathcal",
        r"\texttt",
        r"\overline",
        r"\underline",
        r"\boxed",
    ]
    assert len({picture(style + "{R}") for style in styles}) == len(styles)

    show(r"$$\begin{cases} 1 & a \\ 22222 & a \\ 3 & a \end{cases}$$")
    assert len({round(box["x"]) for box in boxes("mn")}) == 1
    assert boxes("mo")[0]["height"] > 3 * boxes("mn")[0]["height"]

    show(r"$$\begin{aligned} a &= 1 \\ a a a &= 22222 \end{aligned}$$")
    assert len({round(box["x"]) for box in boxes("mo")}) == 1

    show(r"$$\sum_{1}^{2}$$")
    (sign,), (below, above) = boxes("mo"), boxes("mn")
    assert above["y"] + above["height"] <= sign["y"] <= below["y"] - sign["height"]

    long = ", ".join(["a_i"] * 40)
    show(f"${long}$ and $${long}$$")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
