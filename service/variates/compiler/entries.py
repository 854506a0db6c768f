"""The C functions through which compiled code is entered.

numba's own need numba in the process, and importing that takes a third of a program's start.
"""

import itertools
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from variates.compiler.forms import FLAGS, ArrayForm, Form

_POINTER, _INT, _SIZE = cgutils.voidptr_t, cgutils.int32_t, cgutils.intp_t
# Every Python object has a head that ends with its type. numpy's bodies are part of its stable ABI.
_BODY_OFFSET = object.__basicsize__
_TYPE_OFFSET = _BODY_OFFSET - _SIZE.width // 8
_ARRAY = {
    "data": _POINTER, "ndim": _INT, "shape": _SIZE.as_pointer(), "strides": _SIZE.as_pointer(),
    "base": _POINTER, "dtype": _POINTER, "flags": _INT,
}  # fmt: skip
_RECORD = {"size": _SIZE, "data": _POINTER, "dtype": _POINTER}


def _begin(module: Any, name: str, returns: Any, parameters: list[Any]) -> Any:
    return ir.IRBuilder(ir.Function(module, ir.FunctionType(returns, parameters), name).append_basic_block())


def add_callback_entry(context: Any, module: Any, name: str, lowered: Any) -> None:
    """`void name(record)`. It cannot raise, so a failure must leave its trace in the record."""
    builder = _begin(module, name, ir.VoidType(), [context.get_value_type(*lowered.signature.args)])
    context.call_internal_no_propagate(builder, lowered.fndesc, lowered.signature, builder.function.args)
    builder.ret_void()


def add_python_entry(context: Any, module: Any, name: str, lowered: Any, form: Form) -> None:
    """A built-in function whose `self` is (a function that raises, *`classes_of` its arguments).

    It gives NotImplemented for arguments that are not like those, and otherwise runs without the GIL.
    """
    builder, signature = _begin(module, name, _POINTER, [_POINTER, _POINTER]), lowered.signature
    python, (own, arguments) = context.get_python_api(builder), builder.function.args
    values = _Reader(context, builder, own).members(arguments, form, signature.args)
    thread = python.save_thread()
    status, result = context.call_internal_no_propagate(builder, lowered.fndesc, signature, values)
    python.restore_thread(thread)
    with cgutils.if_unlikely(builder, status.is_error):
        failure = builder.load(status.excinfoptr)
        start, length = builder.extract_value(failure, 0), builder.extract_value(failure, 1)
        pickled = python.bytes_from_string_and_size(start, builder.sext(length, _SIZE))
        raised = python.call_function_objargs(python.tuple_getitem(own, 0), [pickled])
        python.decref(pickled)
        builder.ret(raised)
    builder.ret(python.from_native_value(signature.return_type, result))


class _Reader:
    """Emits the code that checks Python objects, and turns them into numba's values."""

    def __init__(self, context: Any, builder: Any, own: Any) -> None:
        self._context, self._builder, self._python = context, builder, context.get_python_api(builder)
        self._classes = (self._python.tuple_getitem(own, place) for place in itertools.count(1))
        self._declining = builder.append_basic_block()
        with builder.goto_block(self._declining):
            answer = self._python.get_c_object("_Py_NotImplementedStruct")
            self._python.incref(answer)
            builder.ret(answer)

    def members(self, given: Any, forms: Any, kinds: Any) -> list[Any]:
        self._require_type(given)
        self._require(self._python.tuple_size(given), _SIZE(len(forms)))
        return [
            self._value(self._python.tuple_getitem(given, place), form, kind)
            for place, (form, kind) in enumerate(zip(forms, kinds, strict=True))
        ]

    def _value(self, given: Any, form: Form, kind: Any) -> Any:
        if type(form) is tuple:
            return self._context.make_tuple(self._builder, kind, self.members(given, form, kind.types))
        self._require_type(given)
        if isinstance(form, ArrayForm):
            return self._array(self._fields(given, _ARRAY), form, kind)
        if isinstance(form, np.dtype) and form.names:
            data = self._fields(given, _RECORD)["data"]
            return self._builder.bitcast(data, self._context.get_value_type(kind))
        number = self._python.to_native_value(kind, given)
        with cgutils.if_unlikely(self._builder, number.is_error):
            self._builder.ret(self._python.get_null_object())
        return number.value

    def _array(self, fields: dict[str, Any], form: ArrayForm, kind: Any) -> Any:
        builder, array = self._builder, self._context.make_array(kind)(self._context, self._builder)
        self._require(fields["ndim"], _INT(form.ndim))
        self._require(builder.and_(fields["flags"], _INT(FLAGS)), _INT(form.flags))
        shape, strides = (
            [builder.load(builder.gep(fields[name], [_INT(axis)])) for axis in range(form.ndim)]
            for name in ("shape", "strides")
        )
        data = builder.bitcast(fields["data"], array.data.type)
        self._context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=form.dtype.itemsize, meminfo=None
        )
        return array._getvalue()

    def _fields(self, given: Any, layout: dict[str, Any]) -> dict[str, Any]:
        """Those of an array or a record, whose dtype is checked."""
        body = self._load(given, _BODY_OFFSET, ir.LiteralStructType(layout.values()))
        fields = {name: self._builder.extract_value(body, place) for place, name in enumerate(layout)}
        self._require(fields["dtype"], next(self._classes))
        return fields

    def _require_type(self, given: Any) -> None:
        self._require(self._load(given, _TYPE_OFFSET, _POINTER), next(self._classes))

    def _load(self, given: Any, offset: int, kind: Any) -> Any:
        return self._builder.load(cgutils.pointer_add(self._builder, given, offset, kind.as_pointer()))

    def _require(self, found: Any, expected: Any) -> None:
        onward = self._builder.append_basic_block()
        self._builder.cbranch(self._builder.icmp_unsigned("==", found, expected), onward, self._declining)
        self._builder.position_at_end(onward)
