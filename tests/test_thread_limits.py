"""Processes in which only so many threads can be started, as under `ulimit -u`."""

import os
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("cc"), reason="replaces pthread_create"
)

# The real limit counts all of a user's processes, and does not bind root.
LIMITER = """
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
int pthread_create(void* thread, const void* attributes, void* start, void* argument) {
  int others = -3;  /* ".", ".." and the main thread */
  DIR* tasks = opendir("/proc/self/task");
  while (readdir(tasks)) ++others;
  closedir(tasks);
  if (others >= atoi(getenv("SPARE_THREADS"))) return EAGAIN;
  int (*create)(void*, const void*, void*, void*) = dlsym(RTLD_NEXT, "pthread_create");
  return create(thread, attributes, start, argument);
}
"""
SOLVES = """
import malfatti as mf
square = mf.Polytope.cube(2)
print(mf.pack(mf.Problem(square, 12, "radii"), iterations=800, workers=8).radii.tolist())
print(mf.prove(mf.Problem(square, 3), workers=8).proved)
study = mf.study(square, range(5, 14), "radii", iterations=30, workers=8)
print(study.failures, [row.value for row in study.rows])
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    library = tmp_path_factory.mktemp("limiter") / "limiter.so"
    compiler = ["cc", "-shared", "-fPIC", "-o", library, "-x", "c", "-", "-ldl"]
    subprocess.run(compiler, input=LIMITER, text=True, check=True)

    def python(spare, *arguments):
        limits = {"LD_PRELOAD": str(library), "SPARE_THREADS": str(spare)}
        env = os.environ | limits | {"OPENBLAS_NUM_THREADS": "1"}
        return subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True)

    return python


def test_fewer_threads_give_the_same_answers(python):
    free = python(1000, "-c", SOLVES).stdout
    assert "True\n() [" in free
    for spare in (1, 5):
        done = python(spare, "-c", SOLVES)
        assert done.stdout == free, done.stderr


@pytest.mark.parametrize("command", ["pack", "study"])
def test_no_thread_at_all_is_a_clear_error(python, command):
    done = python(0, "-m", "malfatti", command, "square", "-k", "3")
    assert done.returncode == 2
    assert done.stderr.startswith("error: cannot start a thread")
