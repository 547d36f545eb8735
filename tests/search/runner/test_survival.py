"""Real files and real processes: signals, dead workers, stale locks, torn lines and full disks."""

import os
import shlex
import signal
from pathlib import Path

import pytest
from helpers import command_script, has_ended, trials_of, wait_for, wait_for_trials
from problems import DiesOnce, Faulty, Gated, Quick

from clevergreedy.search import StudyError, export_study, resume_study, run_study, study_status

JOURNAL = Path("outputs/s.journal")


def assert_finishes_as_if_undisturbed(problem, trials, name="s"):
    Path("open").touch()
    result = run_study(problem, study=name, trials=trials)
    assert (result.completed, result.running, result.waiting, result.failed) == (trials, 0, 0, 0)
    run_study(problem, study="undisturbed", trials=trials)
    assert trials_of(name) == trials_of("undisturbed")


def gone(processes):
    return all(map(has_ended, processes))


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_signal_loses_no_trial_and_leaves_no_worker(launch, ending, jobs):
    process = launch(f"run_study(Gated(gate=35), study='s', trials=45, jobs={jobs})")
    wait_for_trials("s", 35)
    wait_for(lambda: study_status("s").running)
    children = process.children(recursive=True)
    assert len(children) >= 2 or jobs == 1
    process.send_signal(ending)
    _, errors = process.communicate(timeout=60)
    assert ending == signal.SIGKILL or "every finished trial is stored" in errors
    wait_for(lambda: gone(children), 20)
    after = study_status("s")
    assert (after.completed, after.running) == (35, 0)
    assert after.waiting >= 1
    assert_finishes_as_if_undisturbed(Gated(gate=35), 45)


@pytest.mark.slow
@pytest.mark.parametrize(("jobs", "moment"), [(1, "running"), (2, "running"), (2, "starting")])
def test_ctrl_c_at_a_terminal_prints_the_command_that_resumes(launch, jobs, moment):
    words = f"search --study 'my study' --trials 100000 --storage here --jobs {jobs}"
    process = launch(command_script(shlex.split(words)))
    if moment == "running":
        wait_for_trials("my study", 3, "here")
    else:
        wait_for(process.children)
    os.killpg(process.pid, signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert "clevergreedy resume 'my study' --storage here" in errors
    assert "Traceback" not in errors
    assert "Warning" not in errors
    total = study_status("my study", storage="here").completed + 2
    assert resume_study("my study", storage="here", trials=total).completed >= total


@pytest.mark.slow
def test_a_dead_workers_trials_run_again(launch):
    process = launch("run_study(Gated(gate=5), study='s', trials=12, jobs=2)")
    wait_for_trials("s", 5)
    worker = int(next(Path().glob("pid-*")).name.removeprefix("pid-"))
    assert worker in [child.pid for child in process.children()]
    os.kill(worker, signal.SIGKILL)
    Path("open").touch()
    assert process.wait(60) == 0
    assert study_status("s").completed == 12
    assert_finishes_as_if_undisturbed(Gated(gate=5), 12)


@pytest.mark.slow
def test_trials_that_were_queued_when_a_worker_died_run_once():
    result = run_study(DiesOnce(folder=os.getcwd()), trials=32, jobs=2)
    assert (result.completed, result.failed) == (32, 0)
    assert len(list(Path().glob("died-*"))) == 2


@pytest.mark.slow
def test_a_trial_that_always_kills_its_worker_fails_alone():
    result = run_study(Faulty(fault="die", every=100), trials=4, jobs=2)
    assert (result.completed, result.failed) == (3, 1)
    assert "worker process died" in result.last_error


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_trials_use_one_blas_thread_whatever_the_environment_asks(launch, monkeypatch, jobs):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    process = launch(f"print(run_study(SingleThreaded(), study='s', trials=2, jobs={jobs}).completed)")
    assert process.communicate(timeout=60) == ("2\n", "")


@pytest.mark.slow
def test_one_writer_and_many_readers(launch):
    launch("run_study(Gated(gate=4), study='s', trials=9)")
    wait_for_trials("s", 4)
    assert wait_for(lambda: study_status("s").running) == 1
    before = JOURNAL.read_bytes()
    os.symlink("outputs", "alias")
    for storage in ("outputs", "alias"):
        with pytest.raises(StudyError, match="another process is running"):
            run_study(Gated(gate=4), study="s", storage=storage)
    assert export_study("s", "now.json") == [Path("now.json")]
    assert [state for _, state, _, _ in trials_of("s")] == ["COMPLETE"] * 4 + ["RUNNING"]
    assert JOURNAL.read_bytes() == before


def test_stale_locks_do_not_hold_a_study_up():
    run_study(Quick(), study="s", trials=3)
    os.symlink("outputs/s.journal", "outputs/s.journal.lock")
    Path("outputs/.s.journal.writer").write_text("12345\n")
    assert_finishes_as_if_undisturbed(Quick(), 6)


@pytest.mark.slow
def test_a_journal_cut_off_anywhere_opens_and_finishes():
    run_study(Quick(), study="s", trials=4)
    whole, expected = JOURNAL.read_bytes(), trials_of("s")
    ends = [place + 1 for place, byte in enumerate(whole) if byte == ord("\n")]
    for cut in sorted({0, *ends, *(end - 1 for end in ends), *(end - 30 for end in ends)}):
        JOURNAL.write_bytes(whole[:cut])
        if cut >= ends[2]:
            assert study_status("s").completed == (whole[:cut].count(b"\n") - 3) // 3
            assert JOURNAL.read_bytes() == whole[:cut]
        run_study(Quick(), study="s", trials=4)
        assert trials_of("s") == expected


@pytest.mark.parametrize("tail", [b'{"op_code": 4, "wor\n', b"\0" * 512, b"\xff\xfe"])
def test_a_garbled_last_line_is_cut_off(tail):
    run_study(Quick(), study="s", trials=3)
    JOURNAL.write_bytes(JOURNAL.read_bytes() + tail)
    assert study_status("s").completed == 3
    assert_finishes_as_if_undisturbed(Quick(), 5)


def test_a_file_that_is_no_journal_is_left_alone():
    JOURNAL.parent.mkdir()
    JOURNAL.write_text("my notes")
    with pytest.raises(StudyError, match="line 1 "):
        run_study(study="s")
    assert JOURNAL.read_text() == "my notes"


@pytest.mark.parametrize(
    "damage", [b'{"op_code": 4, "wor', b"\0\0\0\0", b"[]", b'{"op_code": 99}', b'{"op_code": 4}', None]
)
def test_damage_in_the_middle_is_reported_with_its_line_and_left_alone(damage):
    run_study(Quick(), study="s", trials=4)
    lines = JOURNAL.read_bytes().splitlines()
    lines[6:7] = [] if damage is None else [damage]
    damaged = b"\n".join([*lines, b'{"torn'])
    JOURNAL.write_bytes(damaged)
    for call in (lambda: study_status("s"), lambda: run_study(Quick(), study="s", trials=9)):
        with pytest.raises(StudyError, match="damaged: line 7 "):
            call()
    assert JOURNAL.read_bytes() == damaged


@pytest.mark.slow
def test_a_full_disk_stops_the_run_and_loses_nothing(launch):
    process = launch(
        "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (12000, 12000))\n"
        "run_study(Quick(), study='s', trials=30, progress=lambda now: print(now.completed))"
    )
    output, errors = process.communicate(timeout=60)
    assert "cannot write outputs/s.journal" in errors
    assert 0 < int(output.split()[-1]) == study_status("s").completed < 30
    assert_finishes_as_if_undisturbed(Quick(), 30)


def test_a_copied_journal_opens_under_its_new_name():
    run_study(Quick(), study="s", trials=3)
    Path("outputs/copy.journal").write_bytes(JOURNAL.read_bytes())
    assert run_study(Quick(), study="copy", trials=5).completed == 5
    assert (study_status("copy").completed, study_status("s").completed) == (5, 3)
