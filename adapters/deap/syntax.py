"""Questions about pieces of a syntax tree."""

import ast
from collections.abc import Iterator, Sequence

SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
PLAIN = (ast.Name, ast.Attribute, ast.Subscript, ast.Constant, ast.BinOp, ast.UnaryOp)
_SYNTAX = (ast.expr_context, ast.operator, ast.unaryop)


def callee(call: ast.Call) -> str:
    """Return the last name of what a call calls."""
    return str(getattr(call.func, "attr", None) or getattr(call.func, "id", ""))


def within_scope(nodes: Sequence[ast.AST]) -> Iterator[ast.AST]:
    """Yield nodes and all under them in source order, but not what functions and classes hold."""
    pending = list(reversed(nodes))
    while pending:
        node = pending.pop()
        yield node
        if not isinstance(node, SCOPES):
            pending.extend(reversed(list(ast.iter_child_nodes(node))))


def is_plain(expression: ast.AST) -> bool:
    """Return whether an expression only reads, so that evaluating it once more changes nothing."""
    return all(isinstance(node, PLAIN + _SYNTAX) for node in ast.walk(expression))
