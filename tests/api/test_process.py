"""Being a good guest in a process: forks, threads, signals, exits and CPU quotas."""

import signal
import subprocess
import sys
import sysconfig
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skimage import data

import tonewright as tw
from tests.cases import CASES, narrow
from tests.processes import interruptible, needs_linux, needs_posix, python
from tonewright import _core

START = """
import os, signal, sys, threading, time, warnings
import highspy, numpy as np, tonewright as tw
warnings.simplefilter("ignore", DeprecationWarning)
image = np.random.default_rng(0).triangular(0, 60, 200, (200, 200)).astype("u1")

def solve():
    return tw.octm(image, max_distortion=2, solver="highs")

def own_solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk
"""

# Has HiGHS work on a market split problem instead, which takes it hours.
ENDLESS = """
from tonewright._octm import highs as ours
usual_run = ours.run

def endless_run(highs):
    weights = np.random.default_rng(0).integers(0, 100, (6, 50)).astype(float)
    highs.clearModel()
    highs.addVars(50, np.zeros(50), np.ones(50))
    highs.changeColsIntegrality(50, np.arange(50, dtype="i4"), np.ones(50, "u1"))
    for row in weights:
        highs.addRow(row.sum() // 2, row.sum() // 2, 50, np.arange(50, dtype="i4"), row)
    threading.Timer(0.2, os.write, [1, b"solving\\n"]).start()
    usual_run(highs)

ours.run, ours.SECONDS_ALLOWED = endless_run, 1e6
"""


def succeeds(*parts):
    outcome = python("".join(map(textwrap.dedent, (START, *parts))))
    assert (outcome.returncode, outcome.stderr) == (0, "")
    return outcome.stdout


def signalled(number, *parts):
    """The status, output and errors of a script that gets a signal during an endless solve."""
    script = "".join(map(textwrap.dedent, (START, ENDLESS, *parts)))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with interruptible([sys.executable, "-c", script], **pipes) as process:
        try:
            assert process.stdout.readline() == "solving\n"
            process.send_signal(number)
            out, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    return process.returncode, out, errors


@needs_posix
@pytest.mark.parametrize("earlier", ["solve()", "own_solve(3)"])
def test_a_forked_child_can_solve(earlier):
    succeeds(f"""
        {earlier}
        expected = solve()
        if os.fork() == 0:
            signal.alarm(60)
            sys.exit(not np.array_equal(solve(), expected))
        assert os.wait()[1] == 0
    """)


@needs_posix
def test_a_child_forked_during_a_solve_does_not_wait_for_it():
    script = """
        threading.Thread(target=solve, daemon=True).start()
        while not any(each.name == "tonewright-highs" for each in threading.enumerate()):
            time.sleep(0.01)
        if os.fork() == 0:
            signal.alarm(60)
            sys.exit()
        assert os.wait()[1] == 0
    """
    succeeds(ENDLESS, script)


def test_the_callers_own_highs_keeps_its_threads():
    succeeds("solve(); assert own_solve(3); solve(); assert own_solve(3)")


@needs_linux
def test_a_solve_leaves_no_thread():
    succeeds("""
        tw.set_threads(1)
        before = os.listdir("/proc/self/task")
        solve()
        signal.alarm(60)
        while os.listdir("/proc/self/task") != before:
            time.sleep(0.01)
    """)


def test_solving_where_no_thread_can_be_started(monkeypatch):
    expected = tw.octm(data.moon(), solver="highs")

    def refuse(self):
        raise RuntimeError("can't start new thread")

    with ThreadPoolExecutor(1) as pool:
        pool.submit(monkeypatch.setattr, threading.Thread, "start", refuse).result()
        assert_array_equal(pool.submit(tw.octm, data.moon(), solver="highs").result(), expected)


def test_solving_while_python_exits():
    registered_first = "import atexit; atexit.register(lambda: print(solve().shape))"
    assert python(registered_first + START).stdout == "(200, 200)\n"


def test_an_exit_handler_may_wait_for_a_daemons_solve():
    registered_first = """
import atexit

@atexit.register
def finish():
    exiting.set()
    worker.join()
"""
    script = """
exiting = threading.Event()
worker = threading.Thread(target=lambda: exiting.wait() and print(solve().shape), daemon=True)
worker.start()
"""
    assert python(registered_first + START + script).stdout == "(200, 200)\n"


@needs_posix
def test_ctrl_c_stops_a_solve_and_the_next_one_works():
    script = """
        try:
            solve()
        except KeyboardInterrupt:
            for each in threading.enumerate():
                if each.daemon:
                    each.join()
            ours.run = usual_run
            print(solve().shape)
    """
    assert signalled(signal.SIGINT, script) == (0, "(200, 200)\n", "")


@needs_posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_signal_stops_the_solves_of_the_command_line(tmp_path, number, jobs):
    for name in "abc":
        np.save(tmp_path / f"{name}.npy", narrow())
    script = f"""
        from tonewright._cli import main
        os.chdir({str(tmp_path)!r})
        sys.exit(main("enhance . -o out -m octm --solver highs --jobs {jobs}".split()))
    """
    status, _, errors = signalled(number, script)
    assert status == 128 + number
    assert errors == ("tonewright: interrupted\n" if number == signal.SIGINT else "")
    assert not list(tmp_path.glob("out/*"))


@needs_posix
def test_a_signal_that_reaches_another_thread_than_the_main_one(tmp_path):
    for name in "ab":
        np.save(tmp_path / f"{name}.npy", narrow())
    script = f"""
        from tonewright._cli import main

        def signalling_run(highs):
            time.sleep(0.2)  # By now the main thread waits.
            if is_first.acquire(blocking=False):
                signal.pthread_kill(threading.get_ident(), signal.SIGTERM)
            endless_run(highs)

        ours.run, is_first = signalling_run, threading.Lock()
        os.chdir({str(tmp_path)!r})
        sys.exit(main("enhance . -o out -m octm --solver highs --jobs 2".split()))
    """
    assert python(START + ENDLESS + textwrap.dedent(script)).returncode == 128 + signal.SIGTERM


@pytest.mark.parametrize(
    "call",
    [
        "tw.clahe(image)",
        "tw.hillock(image)",
        "tw.soft_equalize(image, grid=2)",
        "tw.compat.cv2.equalizeHist(image)",
        "solve()",
    ],
)
def test_exiting_while_daemon_threads_are_at_work(call):
    succeeds(f"""
        import tonewright.compat.cv2

        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.1)

        def work():
            while True:
                {call}
                begun.set()

        # It is deleted late in the exit, when Python ends any thread that asks for the GIL.
        sys.slow, begun = Slow(), threading.Event()
        for _ in range(3):
            threading.Thread(target=work, daemon=True).start()
        begun.wait()
    """)


def test_exiting_does_not_wait_for_a_daemons_solve():
    succeeds(ENDLESS, "threading.Thread(target=solve, daemon=True).start(); time.sleep(0.5)")


def test_many_threads_get_the_results_of_one():
    images = [narrow((70, 90, 3)), narrow((80, 60)).astype("u2") * 99, narrow().astype("f4") / 255]
    jobs = [(case, image) for case in CASES for image in images for _ in range(3)]
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda job: job[0](job[1]), jobs))
    for (case, image), result in zip(jobs, results, strict=True):
        assert_array_equal(result, case(image), str(case))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL")
def test_the_gil_stays_off():
    assert succeeds("solve(); print(sys._is_gil_enabled())") == "False\n"


V1 = "cgroup cgroup rw,cpu,cpuacct"
V2 = "cgroup2 cgroup2 rw"


@needs_linux
@pytest.mark.parametrize(
    ("kind", "root", "group", "limits", "expected"),
    [
        (V2, "/", "0::/", {".": 200_000}, 2),
        (V2, "/", "0::/", {".": 150_000}, 2),
        (V2, "/", "0::/", {".": 1000}, 1),
        (V2, "/", "0::/", {".": "max"}, 0),
        (V2, "/", "0::/", {".": "junk"}, 0),
        (V2, "/", "0::/", {}, 0),
        (V2, "/", "0::/pod/app", {"pod": 300_000, "pod/app": "max"}, 3),
        (V2, "/", "0::/pod/app", {"pod": 800_000, "pod/app": 400_000, "other": 1000}, 4),
        (V2, "/", "0::/../elsewhere", {".": 200_000}, 0),
        (V1, "/", "4:cpuset:/other\n3:cpu,cpuacct:/app", {"app": 500_000, "other": 1000}, 5),
        (V1, "/", "3:cpu,cpuacct:/app", {"app": -1}, 0),
        (V1, "/docker/1a", "3:cpu,cpuacct:/docker/1a", {".": 200_000}, 2),
        (V1, "/docker/1a", "3:cpu,cpuacct:/docker/1ab", {".": 200_000}, 0),
        ("cgroup cgroup rw,cpuset", "/", "3:cpu:/", {".": 200_000}, 0),
    ],
)
def test_cpu_quotas(tmp_path, kind, root, group, limits, expected):
    mount = tmp_path / "control groups"
    for name, limit in limits.items():
        (mount / name).mkdir(parents=True, exist_ok=True)
        if kind == V2:
            (mount / name / "cpu.max").write_text(f"{limit} 100000\n")
        else:
            (mount / name / "cpu.cfs_quota_us").write_text(f"{limit}\n")
            (mount / name / "cpu.cfs_period_us").write_text("100000\n")
    place = str(mount).replace(" ", "\\040")
    (tmp_path / "cgroup").write_text(group + "\n")
    (tmp_path / "mountinfo").write_text(
        f"22 1 8:1 / / rw - ext4 /dev/sda1 rw\n30 22 0:26 {root} {place} rw shared:4 - {kind}\n"
    )
    assert _core.cpu_quota(str(tmp_path)) == expected


def test_no_quota_without_control_groups(tmp_path):
    assert _core.cpu_quota(str(tmp_path)) == 0
