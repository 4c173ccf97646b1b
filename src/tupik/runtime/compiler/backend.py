"""From a kernel's LLVM instructions to object code for one level of processor."""

import sys

from llvmlite import binding as llvm

from tupik.runtime.stored.linker import ENTRY


def object_code(instructions: list[str], level: str) -> bytes:
    """`instructions` has the text of each module."""
    machine = _machine(level)
    code: bytes = machine.emit_object(optimised(instructions, level))
    return code


def optimised(instructions: list[str], level: str) -> llvm.ModuleRef:
    """One module, of which only the entry can be seen from outside. So LLVM may inline or drop all else."""
    context = llvm.create_context()
    module, *others = [llvm.parse_assembly(text, context) for text in instructions]
    for other in others:
        module.link_in(other)
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != ENTRY:
            symbol.linkage = llvm.Linkage.internal

    machine = _machine(level)
    module.triple = machine.triple
    module.data_layout = str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = True
    tuning.slp_vectorization = False  # as Numba has it
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _machine(level: str) -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    # Windows's linker may put a function that is called beyond the reach of a short jump.
    model = "large" if sys.platform == "win32" else "small"
    return target.create_target_machine(cpu=level, opt=3, reloc="pic", codemodel=model)
