"""The function by which Python enters a kernel, in LLVM instructions.

It checks and unpacks the arguments, and runs the kernel without the GIL. Numba's own wrapper would tie the
code to one release of Numba. This one needs only CPython's stable functions and NumPy 2's layout of an array.
"""

import sys
from itertools import count
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.np.numpy_support import as_dtype

from tupik.runtime.compiler.int128 import int128
from tupik.runtime.pairs import PAIR
from tupik.runtime.stored.linker import ENTRY, OBJECTS, PYTHON_FUNCTIONS

_BYTE = ir.IntType(8)
_INT = ir.IntType(32)
_WORD = ir.IntType(64)
_POINTER = _BYTE.as_pointer()
_NULL = _POINTER(None)

# Offsets in bytes. Every object starts with a header, whose last word is its class.
_HEADER = object.__basicsize__
_CLASS = _HEADER - 8
# Those of NumPy's `PyArrayObject_fields`
_DATA = _HEADER
_DIMENSIONS = _HEADER + 8
_SHAPE = _HEADER + 16
_STRIDES = _HEADER + 24
_DTYPE = _HEADER + 40
_FLAGS = _HEADER + 48
# Those of its `PyArray_Descr`
_KIND = _HEADER + 8
_BYTE_ORDER = _HEADER + 10
_CELL_BYTES = _HEADER + 24

# An array's flags
_CONTIGUOUS = {"C": 0x1, "F": 0x2, "A": 0}
_ALIGNED = 0x100
_WRITEABLE = 0x400

_FOREIGN_ORDER = ord(">" if sys.byteorder == "little" else "<")
_BUFFER_WORDS = 10  # of CPython's `Py_buffer`, whose first is the address


def entry_module(compiled: Any) -> ir.Module:
    """The entry for one of Numba's results, whose own function is only declared here."""
    if not np.__version__.startswith("2.") or sys.maxsize != 2**63 - 1:
        raise RuntimeError("the layout of arrays is known only for NumPy 2 on 64 bits")
    module = compiled.target_context.create_module(ENTRY)
    _Entry(module, compiled).write()
    return module


class _Entry:
    def __init__(self, module: ir.Module, compiled: Any) -> None:
        self._compiled = compiled
        self._context = compiled.target_context
        prototype = ir.FunctionType(_POINTER, [_POINTER, _POINTER, _WORD])
        function = ir.Function(module, prototype, ENTRY)
        self._known, self._arguments, self._argument_count = function.args
        self._builder = ir.IRBuilder(function.append_basic_block())
        self._mismatch = function.append_basic_block("mismatch")
        self._buffer = self._builder.alloca(ir.ArrayType(_WORD, _BUFFER_WORDS))
        self._class_places = count(1 + len(OBJECTS))

    def write(self) -> None:
        builder = self._builder
        signature = self._compiled.signature
        self._require_equal(self._argument_count, len(signature.args))
        values = [
            self._unpacked(self._field(self._arguments, 8 * place, _POINTER), kind)
            for place, kind in enumerate(signature.args)
        ]

        thread = self._python("PyEval_SaveThread", _POINTER)
        call = self._context.call_internal_no_propagate
        status, result = call(builder, self._compiled.fndesc, signature, values)
        self._python("PyEval_RestoreThread", ir.VoidType(), thread)
        with builder.if_then(status.is_error, likely=False):
            text = f"the kernel {self._compiled.fndesc.qualname} failed a check, such as that of an index"
            message = self._context.insert_const_string(builder.module, text)
            self._python("PyErr_SetString", ir.VoidType(), self._object(RuntimeError), message)
            builder.ret(_NULL)
        builder.ret(self._boxed(result, signature.return_type))

        builder.position_at_end(self._mismatch)
        self._python("PyErr_Clear", ir.VoidType())
        otherwise = self._item(self._known, 0)
        passed_on = self._arguments, self._argument_count, _NULL
        builder.ret(self._python("PyObject_Vectorcall", _POINTER, otherwise, *passed_on))

    # Arguments

    def _unpacked(self, argument: Any, kind: Any) -> Any:
        if isinstance(kind, types.Array):
            return self._array(argument, kind)
        if isinstance(kind, types.BaseTuple):
            return self._tuple(argument, kind)
        if isinstance(kind, types.Record):
            return self._record(argument, kind)
        if kind == types.int64:
            return self._integer(argument)
        if kind == types.float64:
            self._require(self._is_instance(argument, float))
            return self._python("PyFloat_AsDouble", ir.DoubleType(), argument)
        if kind == types.boolean:
            self._require(
                self._builder.or_(*(self._is_instance(argument, flag) for flag in (bool, np.bool_)))
            )
            return self._builder.trunc(self._python("PyObject_IsTrue", _INT, argument), ir.IntType(1))
        raise TypeError(f"a kernel takes no {kind}")

    def _array(self, argument: Any, kind: Any) -> Any:
        builder = self._builder
        self._require(self._is_instance(argument, np.ndarray))
        self._require_equal(self._field(argument, _DIMENSIONS, _INT), kind.ndim)
        flags = (
            _CONTIGUOUS[kind.layout] | (_ALIGNED if kind.aligned else 0) | (_WRITEABLE if kind.mutable else 0)
        )
        self._require_equal(builder.and_(self._field(argument, _FLAGS, _INT), _INT(flags)), flags)

        cells = PAIR if kind.dtype == int128 else as_dtype(kind.dtype)
        dtype = self._field(argument, _DTYPE, _POINTER)
        self._require_equal(self._field(dtype, _KIND, _BYTE), ord(cells.kind))
        self._require_equal(self._field(dtype, _CELL_BYTES, _WORD), cells.itemsize)
        self._require(
            builder.icmp_signed("!=", self._field(dtype, _BYTE_ORDER, _BYTE), _BYTE(_FOREIGN_ORDER))
        )

        array = self._context.make_array(kind)(self._context, builder)
        self._context.populate_array(
            array,
            data=self._field(argument, _DATA, array.data.type),
            shape=self._words(argument, _SHAPE, kind.ndim),
            strides=self._words(argument, _STRIDES, kind.ndim),
            itemsize=_WORD(cells.itemsize),
            meminfo=None,
        )
        return array._getvalue()

    def _tuple(self, argument: Any, kind: Any) -> Any:
        self._require_next_class(argument)
        self._require_equal(self._python("PyTuple_Size", _WORD, argument), len(kind))
        members = [self._unpacked(self._item(argument, place), member) for place, member in enumerate(kind)]
        return self._context.make_tuple(self._builder, kind, members)

    def _record(self, argument: Any, kind: Any) -> Any:
        """The memory of a ctypes structure stays where it is, so its buffer need not be held."""
        self._require_next_class(argument)
        buffer = self._builder.bitcast(self._buffer, _POINTER)
        self._require_equal(self._python("PyObject_GetBuffer", _INT, argument, buffer, _INT(0)), 0)
        address = self._field(buffer, 0, self._context.get_value_type(kind))
        self._python("PyBuffer_Release", ir.VoidType(), buffer)
        return address

    def _integer(self, argument: Any) -> Any:
        builder = self._builder
        number = self._python("PyLong_AsLongLong", _WORD, argument)
        with builder.if_then(builder.icmp_signed("==", number, _WORD(-1)), likely=False):
            self._require(builder.icmp_unsigned("==", self._python("PyErr_Occurred", _POINTER), _NULL))
        return number

    def _boxed(self, result: Any, kind: Any) -> Any:
        kind = types.unliteral(kind)
        if kind == types.none:
            self._python("Py_IncRef", ir.VoidType(), self._object(None))
            return self._object(None)
        if kind == types.boolean:
            return self._python("PyBool_FromLong", _POINTER, self._builder.zext(result, _WORD))
        if kind == types.float64:
            return self._python("PyFloat_FromDouble", _POINTER, result)
        if kind == types.int64:
            return self._python("PyLong_FromLongLong", _POINTER, result)
        raise TypeError(f"a kernel returns no {kind}")

    # Checks, any of which may pass the call on

    def _require(self, condition: Any) -> None:
        passed = self._builder.append_basic_block()
        self._builder.cbranch(condition, passed, self._mismatch)
        self._builder.position_at_end(passed)

    def _require_equal(self, number: Any, expected: int) -> None:
        self._require(self._builder.icmp_signed("==", number, number.type(expected)))

    def _require_next_class(self, argument: Any) -> None:
        expected = self._item(self._known, next(self._class_places))
        self._require(self._builder.icmp_unsigned("==", self._field(argument, _CLASS, _POINTER), expected))

    def _is_instance(self, argument: Any, known: type) -> Any:
        its_class = self._field(argument, _CLASS, _POINTER)
        answer = self._python("PyType_IsSubtype", _INT, its_class, self._object(known))
        return self._builder.icmp_signed("!=", answer, _INT(0))

    # Python's objects

    def _python(self, name: str, result: Any, *arguments: Any) -> Any:
        """Call a function of CPython's."""
        assert name in PYTHON_FUNCTIONS
        module = self._builder.module
        if name not in module.globals:
            ir.Function(module, ir.FunctionType(result, [argument.type for argument in arguments]), name)
        return self._builder.call(module.globals[name], arguments)

    def _object(self, known: Any) -> Any:
        return self._item(self._known, 1 + OBJECTS.index(known))

    def _item(self, members: Any, place: int) -> Any:
        return self._python("PyTuple_GetItem", _POINTER, members, _WORD(place))

    def _field(self, address: Any, offset: int, kind: Any) -> Any:
        builder = self._builder
        return builder.load(builder.bitcast(builder.gep(address, [_WORD(offset)]), kind.as_pointer()))

    def _words(self, address: Any, offset: int, length: int) -> list[Any]:
        """The words that a field points to."""
        first = self._field(address, offset, _POINTER)
        return [self._field(first, 8 * place, _WORD) for place in range(length)]
