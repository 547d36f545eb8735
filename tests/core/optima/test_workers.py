import os
import time
from functools import partial

import psutil
import pytest
from helpers import wait_for

from clevergreedy.core.optima.workers import Worker, WorkerError


def test_a_worker_is_silent_reports_faults_and_is_ended_in_the_middle_of_its_work(capfd):
    worker = Worker()
    process = psutil.Process(worker.submit(os.getpid).result(60))
    assert worker.submit(partial(os.write, 1, b"noise\n")).result(60) == 6
    with pytest.raises(WorkerError, match="ValueError"):
        worker.submit(partial(int, "x")).result(60)
    endless = worker.submit(partial(time.sleep, 1000))
    worker.release()
    assert not process.is_running()
    assert isinstance(endless.exception(60), WorkerError)
    assert capfd.readouterr() == ("", "")


@pytest.mark.slow
def test_a_worker_that_dies_is_reported_and_an_idle_one_goes():
    worker = Worker()
    with pytest.raises(WorkerError, match="its process ended"):
        worker.submit(partial(os._exit, 1)).result(60)
    worker.release()
    process = psutil.Process(worker.submit(os.getpid).result(60))
    worker.release()
    wait_for(lambda: not process.is_running())
