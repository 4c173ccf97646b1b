"""From object code to a function that Python can call. It takes llvmlite, but no Numba or C compiler."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import Any

import numpy as np
from llvmlite import binding as llvm

from tupik.runtime.stored.signatures import Arguments, classes_in

ENTRY = "tupik_entry"
"""The one symbol of a kernel's object code: a function of CPython's METH_FASTCALL convention."""

PYTHON_FUNCTIONS = (
    *("PyBuffer_Release", "PyErr_Clear", "PyErr_Occurred", "PyErr_SetString", "PyEval_RestoreThread"),
    *("PyEval_SaveThread", "PyFloat_AsDouble", "PyFloat_FromDouble", "PyLong_AsLongLong", "PyBool_FromLong"),
    *("PyLong_FromLongLong", "PyObject_GetBuffer", "PyObject_IsTrue", "PyObject_Vectorcall", "Py_IncRef"),
    *("PyTuple_GetItem", "PyTuple_Size", "PyType_IsSubtype"),
)

# The entry's `self` is a tuple: the function for arguments of other types, these, and then `classes_in`.
OBJECTS = (None, RuntimeError, np.ndarray, float, bool, np.bool_)

_METH_FASTCALL = 0x80

_numbers = count()


class _MethodDefinition(ctypes.Structure):
    """CPython's `PyMethodDef`."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def link(code: bytes, arguments: Arguments, otherwise: Callable[..., Any]) -> Callable[..., Any]:
    """The kernel for arguments like these. It passes any others on to `otherwise`."""
    builder = llvm.JITLibraryBuilder().add_object_img(code).export_symbol(ENTRY)
    builder.add_current_process()  # for `memset`, `log2` and the like
    for name in PYTHON_FUNCTIONS:
        builder.import_symbol(name, ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value)
    library = builder.link(_engine(), f"kernel{next(_numbers)}")
    definition = _MethodDefinition(b"kernel", library[ENTRY], _METH_FASTCALL, None)
    _keep_for_good(library, definition)

    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    new_function = prototype(("PyCFunction_NewEx", ctypes.pythonapi))
    known = (otherwise, *OBJECTS, *classes_in(arguments))
    function: Callable[..., Any] = new_function(ctypes.addressof(definition), known, None)
    return function


@cache
def _engine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    # JITLink copes with sections that lie far apart, but is not complete for Windows.
    engine = llvm.create_lljit_compiler(use_jit_link=sys.platform != "win32", suppress_errors=True)
    _keep_for_good(engine)
    return engine


def _keep_for_good(*things: object) -> None:
    """Code is unloaded once nothing refers to it. A daemon thread may still run it while Python closes."""
    for thing in things:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(thing))
