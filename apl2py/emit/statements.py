"""Statements and control flow."""

from __future__ import annotations

import libcst as cst

import aplrt
from aplrt.catalogue import APL2_EVENTS
from aplrt.errors import ERROR_CLASSES

from .. import tree
from ..analysis.integers import counted_by
from ..analysis.results import Outcome
from ..analysis.settings import constant_assignments
from . import (
    arrays,
    assignments,
    calls,
    conditions,
    functions,
    growing,
    marks,
    plain,
    plain_counters,
    plain_extremes,
    plain_functions,
    plain_lists,
    plain_positions,
    plain_ranges,
    shortcuts,
    syntax,
)
from .syntax import Code, call_runtime
from .writer import Block, Computed, Line, Writer


def block(writer: Writer, statements: tree.Block) -> None:
    for each in _with_counted_loops(writer, _with_direct_returns(writer, statements)):
        start = len(writer.block.statements)
        statement(writer, each)
        written = writer.block.statements[start:]
        if each.comment is not None and not isinstance(each, tree.Remark):
            _comment(writer, written, each.comment)
        if written and not writer.analysis.is_live and (line := marks.line_of(each)):
            writer.block.put_above(start, marks.mark(line))


def _comment(writer: Writer, written: list[Line], text: str) -> None:
    if not written:
        writer.block.remark(text)
    elif isinstance(written[-1], cst.FunctionDef):
        writer.block.comment_above(-1, text)
    else:
        writer.block.comment_on(-2 if _is_repeat(written[-1], written) else -1, text)


def _is_repeat(last: cst.BaseStatement, written: list[Line]) -> bool:
    is_continue = isinstance(last, cst.SimpleStatementLine) and isinstance(
        last.body[0], cst.Continue
    )
    return is_continue and len(written) > 1


def suite(writer: Writer, statements: tree.Block) -> Block:
    with writer.new_block() as body:
        block(writer, statements)
    return body


def _with_direct_returns(writer: Writer, statements: tree.Block) -> list[tree.Statement]:
    """``r = value`` and then ``return r`` is ``return value``."""
    result: list[tree.Statement] = []
    for each in statements:
        before = result[-1] if result else None
        assignment = before.value if isinstance(before, tree.Evaluate) else None
        if isinstance(each, tree.Return) and isinstance(each.value, tree.Name) and each.optional:
            if isinstance(assignment, tree.Assign) and _sets_only(writer, assignment, each.value):
                comment = "; ".join(filter(None, (result.pop().comment, each.comment))) or None
                value = _Result(assignment.value, span=assignment.span)
                each = tree.Return(value, each.shy, comment=comment)
        result.append(each)
    return result


@tree.node
class _Counted(tree.Statement):
    loop: tree.Loop
    counter: plain_counters.Counter


def _with_counted_loops(writer: Writer, statements: list[tree.Statement]) -> list[tree.Statement]:
    result: list[tree.Statement] = []
    for each in statements:
        if isinstance(each, tree.Loop) and result and writer.is_typed:
            if counter := plain_counters.counter(writer, result[-1], each):
                result[-1] = _Counted(each, counter, span=each.span, comment=each.comment)
                continue
        result.append(each)
    return result


@tree.node
class _Result(tree.Expression):
    """A value that must exist, and whose own shyness does not carry over."""

    value: tree.Expression


def _sets_only(writer: Writer, assignment: tree.Assign, name: tree.Name) -> bool:
    is_plain = assignment.modifier is None and assignment.kind is tree.Kind.ARRAY
    is_same = (
        isinstance(assignment.target, tree.Name) and assignment.target.variable == name.variable
    )
    return is_plain and is_same and not isinstance(assignment.value, tree.Failure)


def statement(writer: Writer, node: tree.Statement) -> None:
    match node:
        case tree.Remark():
            writer.block.remark(node.comment)
        case tree.Evaluate():
            _evaluate(writer, node)
        case tree.Return():
            _return(writer, node)
        case tree.If():
            writer.add(_if(writer, node, conditions.condition(writer, node.test)))
        case tree.Loop():
            with plain_lists.in_loop(writer, node), growing.in_loop(writer, node):
                _while(writer, node)
        case _Counted(loop, counter):
            with plain_lists.in_loop(writer, loop), growing.in_loop(writer, loop):
                name, values = writer.variable(counter.name.variable), counter.values(writer)
                body = suite(writer, loop.body[:-1]).suite()
                writer.add(cst.For(name, values, body))  # type: ignore[arg-type]
        case tree.For():
            with plain_lists.in_loop(writer, node), growing.in_loop(writer, node):
                _for(writer, node)
        case tree.Try():
            _try(writer, node)
        case tree.Dispatch():
            _dispatch(writer, node)
        case tree.Reraise():
            writer.add(cst.Raise())
        case tree.Abort():
            writer.add(cst.Raise(syntax.runtime("Abort")))
        case tree.Break():
            writer.add(cst.Break())
        case tree.Continue():
            writer.add(cst.Continue())
        case _:
            raise AssertionError(f"{type(node).__name__} should have been structured away")


def _evaluate(writer: Writer, node: tree.Evaluate) -> None:
    value = node.value
    if (constants := constant_assignments(node)) is not None:
        for name, number in constants:
            if writer.constant(name.name) is None:
                assignments.store(writer, name, syntax.literal(number))
            else:
                writer.block.remark(f" {name.name}←{number} is compiled into the calls.")
        return
    if isinstance(value, tree.Assign):
        if isinstance(value.target, tree.Hole) and isinstance(value.value, tree.Deferred):
            writer.note_line(value.value, value.value.span)
            text = syntax.literal(value.value.text)
            return writer.add(cst.Expr(writer.call(aplrt.late_assignment, text)))
        if loop := shortcuts.loop_for_effects(writer, value):
            return writer.add(cst.Expr(loop))
        if special := (
            growing.appending(writer, value)
            or plain_lists.end_changed(writer, value)
            or plain_extremes.as_test(writer, value)
            or plain.assignment(writer, value)
        ):
            return writer.add(special)
        return assignments.assign(writer, value)
    code, outcome = arrays.unchecked(writer, value), writer.analysis.results.of(value)
    if isinstance(value, tree.LineNumber):
        code = call_runtime("branch", code)
    elif isinstance(value, tree.Name) and writer.analysis.unset.may_be_unset(value):
        code = writer.call(
            aplrt.display, call_runtime("value_of", code, syntax.literal(value.variable.name))
        )
    elif Outcome.SHY in outcome and writer.analysis.results.tracks_shyness:
        code = writer.call(aplrt.perform, *_call_parts(code))
    elif Outcome.SHOWN in outcome:
        code = writer.call(aplrt.display, code)
    if not syntax.is_simple(code):
        writer.add(cst.Expr(code))


def _call_parts(code: Code) -> list[Code]:
    """A function and its arguments, which together evaluate the code."""
    if isinstance(code, cst.Call) and not any(each.keyword for each in code.args):
        return [code.func, *(each.value for each in code.args)]
    return [syntax.lambda_([], code)]


def _return(writer: Writer, node: tree.Return) -> None:
    value, recursion = node.value, writer.analysis.recursion
    if value is None:
        return writer.add(cst.Return())
    if isinstance(value, tree.Apply) and value in recursion.repeats:
        return _repeat(writer, value)
    if isinstance(value, tree.Assign) and isinstance(value.value, tree.Failure | tree.Deferred):
        if isinstance(value.target, tree.Hole) or isinstance(value.value, tree.Failure):
            value = value.value
    if isinstance(value, tree.Failure):
        return writer.add(cst.Expr(arrays.unchecked(writer, value)))
    if isinstance(value, tree.Apply) and value in recursion.bounces:
        writer.note_line(value.function, value.span)
        arguments = calls.arguments(writer, value)
        code = call_runtime("tail_call", functions.function(writer, value.function), *arguments)
    elif writer.is_typed and (wanted := writer.analysis.types.results[writer.owner]):
        code = plain.widened(writer, value.value if isinstance(value, _Result) else value, wanted)
    elif isinstance(value, _Result):
        code = arrays.value(writer, value.value)
    elif isinstance(value, tree.Name) and not node.optional:
        code = arrays.value(writer, value)
    else:
        code = arrays.unchecked(writer, value)
    if (node.shy or isinstance(value, tree.Assign)) and writer.analysis.results.tracks_shyness:
        code = call_runtime("shy", code)
    writer.add(cst.Return(code))


def _repeat(writer: Writer, call: tree.Apply) -> None:
    """A function's tail call of itself: new arguments, and round again."""
    definition = writer.analysis.graph.definitions[writer.owner]
    given = calls.arguments(writer, growing.accumulating(writer, call))
    if writer.is_typed and writer.analysis.types.call_fits(call, writer.owner):
        given = plain_functions.passed(writer, call, given)
    given = [syntax.literal(None), *given][-2:]
    if definition.left is None and not syntax.is_simple(given[0]):
        writer.add(cst.Expr(given[0]))
    pairs = [
        (writer.variable(parameter), code)
        for parameter, code in zip((definition.left, definition.right), given, strict=True)
        if parameter is not None and not writer.variable(parameter).deep_equals(code)
    ]
    if pairs:
        sides = [
            each[0] if len(pairs) == 1 else syntax.tupled(each, bare=True)
            for each in zip(*pairs, strict=True)
        ]
        writer.add(syntax.assign(*sides))
    writer.add(cst.Continue())


def _if(writer: Writer, node: tree.If, test: Code) -> cst.If:
    then = suite(writer, node.then).suite()
    if not node.otherwise:
        return cst.If(test, then)
    with writer.new_block(indent=0) as chained:
        is_chain = len(node.otherwise) == 1 and isinstance(node.otherwise[0], tree.If)
        if is_chain:
            block(writer, node.otherwise)
    if is_chain and len(chained.statements) == 1 and isinstance(chained.statements[0], cst.If):
        return cst.If(test, then, chained.statements[0])
    return cst.If(
        test, then, cst.Else((chained if is_chain else suite(writer, node.otherwise)).suite())
    )


def _while(writer: Writer, node: tree.Loop) -> None:
    test: Code = syntax.literal(True)
    with writer.new_block() as body:
        if node.test is not None:
            test = conditions.condition(writer, node.test)
        if body.statements:
            writer.add(
                cst.If(
                    syntax.opposite(test),
                    cst.IndentedBlock([cst.SimpleStatementLine([cst.Break()])]),
                )
            )
            test = syntax.literal(True)
        block(writer, node.body)
    writer.add(cst.While(test, body.suite()))


def _iterable(writer: Writer, node: tree.For) -> Code:
    if node.in_step:
        if code := plain.zipped(writer, node):
            return code
        assert isinstance(node.target, tree.Strand)
        count = syntax.literal(len(node.target.items))
        return call_runtime("items_in_step", arrays.value(writer, node.source, True), count)
    if isinstance(node.source, tree.Count):
        times, *options = node.source.arguments
        is_plain = writer.analysis.integers.of(times) and writer.is_free("range") and not options
        code = arrays.value(writer, times if is_plain and times else node.source)
        return syntax.call(syntax.name("range"), code) if is_plain else code
    limit, found = counted_by(node.source), writer.type_of(node.source)
    less = int(plain_positions.is_position(writer, node.target))
    if counted := plain_ranges.as_range(writer, node.source, less):
        return counted
    if less:
        values = plain.filled(writer, "Y - 1", Y=arrays.value(writer, node.source))
        return plain.items(writer, values)
    if getattr(node.source, "variable", None) in writer.listed:
        return arrays.value(writer, node.source)
    if found and found.rank == 1:
        return plain.items(writer, arrays.value(writer, node.source))
    if limit is None:
        return call_runtime("items", arrays.value(writer, node.source, True))
    known, origin = writer.analysis.integers.of(limit), writer.constant("⎕IO")
    code = arrays.value(writer, limit, True)
    if known is None or not known.is_natural or origin is None or not writer.is_free("range"):
        return writer.call(aplrt.indices, code)
    if origin == 0:
        return syntax.call(syntax.name("range"), code)
    one = syntax.literal(1)
    is_number = isinstance(limit, tree.Literal) and isinstance(limit.value, int)
    stop = syntax.literal(limit.value + 1) if is_number else syntax.binary(code, "+", one)  # type: ignore[attr-defined]
    return syntax.call(syntax.name("range"), one, stop)


def _for(writer: Writer, node: tree.For) -> None:
    iterable, later = writer.in_steps(_iterable(writer, node)), list[tree.Assign]()
    if isinstance(node.target, tree.Name | tree.Attribute):
        target = assignments.place(writer, node.target)
    elif isinstance(node.target, tree.Strand) and node.in_step:
        target, later = assignments.unpacked(writer, node.target)
    else:
        target = syntax.name(writer.fresh("item"))
        later = [tree.Assign(node.target, Computed(target))]
    body = suite(writer, (*map(tree.Evaluate, later), *node.body))
    writer.add(cst.For(target, iterable, body.suite()))  # type: ignore[arg-type]


def _exception_types(writer: Writer, events: tree.Expression) -> Code:
    if isinstance(events, tree.TrapEvents):
        keywords = {} if events.is_local else {"is_local": syntax.literal(False)}
        return call_runtime("trapped", arrays.value(writer, events.definitions), **keywords)
    if not isinstance(events, tree.Literal):
        return call_runtime("events", writer.save(arrays.value(writer, events), "trapped"))
    numbers = events.value if isinstance(events.value, tuple) else (events.value,)
    if numbers == APL2_EVENTS and writer.analysis.program.dialect == "apl2":
        return call_runtime("any_error")
    classes = {0: "APLError"} | {number: kind.__name__ for number, kind in ERROR_CLASSES.items()}
    names = [classes.get(number) for number in numbers]  # type: ignore[arg-type]
    if names and all(names):
        types = [syntax.runtime(str(name)) for name in names]
        return syntax.tupled(types) if types[1:] else types[0]
    return call_runtime("events", arrays.value(writer, events, for_primitive=True))


def _try(writer: Writer, node: tree.Try) -> None:
    types = [_exception_types(writer, handler.events) for handler in node.handlers]
    body = suite(writer, node.body).suite()
    handlers = []
    for handler, caught in zip(node.handlers, types, strict=True):
        remark = () if handler.comment is None else (tree.Remark(comment=handler.comment),)
        handlers.append(cst.ExceptHandler(suite(writer, (*remark, *handler.body)).suite(), caught))
    writer.add(cst.Try(body, handlers))


def _dispatch(writer: Writer, node: tree.Dispatch) -> None:
    cases = []
    writer.loop_depth += 1
    with writer.new_block(indent=2):
        for case in node.cases:
            values = [cst.MatchValue(syntax.literal(label)) for label in case.labels]
            pattern: cst.MatchPattern = values[0] if values else cst.MatchAs()
            if values[1:]:
                pattern = cst.MatchOr([cst.MatchOrElement(each) for each in values])
            cases.append(cst.MatchCase(pattern, suite(writer, case.body).suite()))
    writer.loop_depth -= 1
    match = cst.Match(writer.variable(node.line.variable), cases)
    writer.add(cst.While(syntax.literal(True), cst.IndentedBlock([match])))
