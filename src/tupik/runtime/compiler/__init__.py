"""From a kernel's source to object code. Only this folder imports Numba, when no stored code fits."""
