"""A Jinja extension that translates fixed texts once, when a template is compiled."""

from collections.abc import Iterator

from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream


class FoldedTexts(Extension):
    """Turns `_("text")` into `("text"|translated)`. Jinja works out a filter on a constant in advance."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        held: list[Token] = []
        for token in stream:
            held.append(token)
            if [each.type for each in held] == ["name", "lparen", "string", "rparen"] and held[
                0
            ].value == "_":
                _, opening, text, closing = held
                yield from (
                    opening,
                    text,
                    Token(text.lineno, "pipe", "|"),
                    Token(text.lineno, "name", "translated"),
                    closing,
                )
                held.clear()
            elif len(held) == 4:
                yield held.pop(0)
        yield from held
