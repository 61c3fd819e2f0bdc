"""Graphs from Python expressions. Sum(term, k, first[, last]) and Product take the indices k and j."""

import ast

from diagnum.algebra import functions
from diagnum.algebra.equations import series_root
from diagnum.algebra.graph import constant, variable

_OPERATORS = {
    ast.Add: functions.plus,
    ast.Sub: functions.minus,
    ast.Mult: functions.times,
    ast.Div: functions.over,
    ast.Pow: functions.power,
}
_NAMES = {name: variable(number) for number, name in enumerate("xyzwA")}
_NAMES |= {"k": functions.index(0), "j": functions.index(1), "pi": functions.PI}
_CALLS = {
    "Sum": functions.big_sum,
    "Product": functions.big_product,
    "factorial": functions.factorial,
    "Root": lambda equation, *start: series_root(equation, 4, [term.constant for term in start]),
}


def _node(tree):
    if isinstance(tree, ast.Constant):
        return constant(tree.value)
    if isinstance(tree, ast.Name):
        return _NAMES[tree.id]
    if isinstance(tree, ast.UnaryOp):
        return functions.scaled(_node(tree.operand), -1)
    if isinstance(tree, ast.BinOp):
        return _OPERATORS[type(tree.op)](_node(tree.left), _node(tree.right))
    arguments = [_node(argument) for argument in tree.args]
    return _CALLS[tree.func.id](*arguments) if tree.func.id in _CALLS else functions.apply(tree.func.id, *arguments)


def graph(text):
    return _node(ast.parse(text.replace("^", "**"), mode="eval").body)
