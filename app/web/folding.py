"""A Jinja extension that translates fixed texts once, when a template is compiled."""

from collections.abc import Iterator

from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream

_CALL = ["name", "lparen", "string", "rparen"]


class FoldedTexts(Extension):
    """Turns `_("text")` into `("text"|translated)`. Jinja works out a filter on a constant in advance."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        held: list[Token] = []
        for token in stream:
            held.append(token)
            if [each.type for each in held] == _CALL and held[0].value == "_":
                _, opening, text, closing = held
                filtered = Token(text.lineno, "pipe", "|"), Token(text.lineno, "name", "translated")
                yield from (opening, text, *filtered, closing)
                held.clear()
            elif len(held) == len(_CALL):
                yield held.pop(0)
        yield from held
