"""Finds template variables that something else hides. Jinja says nothing, and prints the other value."""

import functools

from jinja2 import nodes


def hidden_names(environment, template, context=()):
    """Of the names in `context`, and of the variables that the template and its parents set."""
    trees = _lineage(environment, template)
    hidden, given = set(), set(context)
    macros = {name for tree in trees for name in _macros(tree)} | set(environment.globals)
    for tree in trees:
        # A parent's statements run after its child's, and before any block.
        own = set(_variables(tree))
        hidden |= given & own
        given |= own
    return hidden | given & macros


@functools.cache
def _lineage(environment, template):
    tree = environment.parse(environment.loader.get_source(environment, template)[0])
    parent = tree.find(nodes.Extends)
    return [tree, *(_lineage(environment, parent.template.value) if parent else ())]


def _macros(tree):
    yield from (each.name for each in tree.find_all(nodes.Macro))
    yield from (each.target for each in tree.find_all(nodes.Import))
    for each in tree.find_all(nodes.FromImport):
        yield from (name if isinstance(name, str) else name[1] for name in each.names)


def _variables(node):
    """Those set at the top level, where every block sees them."""
    for child in node.iter_child_nodes():
        if isinstance(child, nodes.Name) and child.ctx == "store":
            yield child.name
        elif not isinstance(child, nodes.Block | nodes.Macro | nodes.For | nodes.With):
            yield from _variables(child)
