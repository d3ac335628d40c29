import ast
from pathlib import Path

import matroidpop


def test_no_assert_binds_a_name():
    """`python -O` drops asserts, and with them any name that one of them binds."""
    sources = sorted(Path(matroidpop.__file__).parent.rglob("*.py"))
    binding = [
        f"{source.name}:{node.lineno}"
        for source in sources
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8")))
        if isinstance(node, ast.Assert) and any(isinstance(part, ast.NamedExpr) for part in ast.walk(node))
    ]
    assert sources and not binding
