import jinja2

from app.web.folding import FoldedTexts


def test_only_fixed_texts_are_translated_in_advance():
    asked = []
    environment = jinja2.Environment(extensions=[FoldedTexts])
    environment.filters["translated"] = lambda text: asked.append(text) or text.upper()
    environment.globals["_"] = lambda text, **values: (text % values).title()
    template = environment.from_string("""{{ _("a b")[:1] }} {{ _("c %(n)s", n=2) }} {{ _(x) }} _("e")""")
    asked.clear()
    assert (template.render(x="d"), asked) == ('A C 2 D _("e")', [])
