import os
import sys

from Cython.Build import cythonize
from setuptools import Extension, setup

# SKLEARN_GRIL_CHECKED=1 checks the bounds of memoryviews and of C++ vectors.
checked = os.environ.get("SKLEARN_GRIL_CHECKED") == "1"
macros = [("SKLEARN_GRIL_CHECKED", "1"), ("_GLIBCXX_ASSERTIONS", "1")]
# A fused multiply-add rounds once where we round twice, which changes exact values.
if sys.platform == "win32":
    flags = ["/std:c++17", "/fp:precise"]
else:
    # With the checks, -O3 takes twice as long to compile and gains little.
    flags = ["-std=c++17", "-O1" if checked else "-O3", "-g0", "-ffp-contract=off"]

setup(
    ext_modules=cythonize(
        Extension(
            "*",
            ["_zigzag/*/*.pyx"],
            language="c++",
            extra_compile_args=flags,
            define_macros=macros if checked else [],
        ),
        build_dir="build/checked" if checked else "build/release",
        compiler_directives={
            "language_level": 3,
            "boundscheck": checked,
            "initializedcheck": checked,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
