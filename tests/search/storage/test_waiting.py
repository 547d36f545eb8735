"""Lost connections, frozen servers and locks that are not given back."""

import socket
import sqlite3
import threading
import time
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

import pytest
import sqlalchemy
from helpers import trials_of
from optuna.trial import TrialState, create_trial
from problems import Quick

from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.search import StudyError, run_study, study_status
from clevergreedy.search.storage import link, locate_storage, waiting
from clevergreedy.search.storage.waiting import OutOfTime


@pytest.fixture
def _short_grace(monkeypatch):
    monkeypatch.setattr(waiting, "LEAST_SECONDS", 0.05)


@contextmanager
def opened(url):
    with locate_storage(url).open("s", "create") as store:
        if store.settings() is None:
            store.create({}, {})
        yield store


def proposal(number):
    trial = create_trial(state=TrialState.RUNNING)
    trial.number = number
    return trial


def sql(url, statement):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.description and cursor.fetchall()


def disconnect(url, which="true"):
    others = f"datname = current_database() AND pid <> pg_backend_pid() AND {which}"
    return sql(url, f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")


def backend_of(store):
    return f"pid = {store.locks.connection().info.backend_pid}"


class Relay:
    """Stands between clients and the test's server, as a router that can fail does."""

    def __init__(self, url):
        self._server, self._listener = sqlalchemy.make_url(url), socket.create_server(("127.0.0.1", 0))
        self.url = self._server.set(port=self._listener.getsockname()[1]).render_as_string(False)
        self.frozen, self.fatal, self._pairs = False, None, []
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                pair = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._server.port))
                self._pairs.append(pair)
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if self.fatal and self.fatal[0] in data:
                    self.fatal = self.fatal[1:]
                    if not self.fatal:
                        return self.forget()
                if not self.frozen:
                    target.sendall(data)

    def forget(self):
        """The clients learn that their connections are lost, and the server does not."""
        for client, _ in self._pairs:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def close(self):
        for end in (self._listener, *(end for pair in self._pairs for end in pair)):
            with suppress(OSError), end:
                end.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def relay(postgres):
    with closing(Relay(postgres)) as running:
        yield running


@pytest.mark.usefixtures("_short_grace")
def test_waiting_for_the_turn_ends_at_the_deadline(url):
    with opened(url) as holder, opened(url) as waiter, holder.locks.turn():
        waiter.wait_until(Deadline.after(0))
        with pytest.raises(OutOfTime), waiter.locks.turn():
            pass


@pytest.mark.slow
@pytest.mark.usefixtures("_short_grace")
def test_a_busy_sqlite_file_is_waited_for_until_the_deadline():
    with (
        opened("sqlite:///s.db") as store,
        closing(sqlite3.connect("s.db", check_same_thread=False)) as other,
    ):
        other.execute("BEGIN EXCLUSIVE")
        threading.Timer(0.4, other.commit).start()
        assert store.add(proposal(0)).number == 0
        other.execute("BEGIN IMMEDIATE")
        store.wait_until(Deadline.after(0))
        with pytest.raises(OutOfTime):
            store.add(proposal(1))
        other.commit()
        assert len(store.trials()) == 1


@dataclass(frozen=True)
class Idle(Quick):
    def polish(self, point):
        time.sleep(0.5 * (point[2] % 2))
        return point


@pytest.mark.services
def test_a_server_that_closes_idle_connections(postgres):
    sql(postgres, f"ALTER DATABASE {postgres.rpartition('/')[2]} SET idle_session_timeout = 200")
    assert run_study(Idle(), study="s", trials=6, storage=postgres).completed == 6
    sql(postgres, f"ALTER DATABASE {postgres.rpartition('/')[2]} RESET idle_session_timeout")
    run_study(Quick(), study="s", trials=6)
    assert trials_of("s", postgres) == trials_of("s")


@pytest.mark.services
@pytest.mark.parametrize("first_wins", [True, False])
def test_one_process_finishes_a_trial_that_two_have_run(postgres, first_wins):
    with opened(postgres) as first, opened(postgres) as second:
        trial = first.add(proposal(0))
        assert second.abandoned(second.trials()) == []
        disconnect(postgres, backend_of(first))
        (lost,) = second.abandoned(second.trials())
        assert second.is_mine(second.claim(second.release(lost)))
        assert first.release(trial).state == TrialState.RUNNING
        winner, loser = (first, second) if first_wins else (second, first)
        winner.finish(trial, TrialState.COMPLETE, 1.25, {"certificate": "early"}, {})
        stored = loser.finish(trial, TrialState.FAIL, None, {"error": "late"}, {})
        assert (stored.value, stored.user_attrs) == (1.25, {"certificate": "early"})
        running = first.add(proposal(1))
        assert second.abandoned([running]) == []


@pytest.mark.services
def test_a_proposal_is_dropped_if_its_turn_was_lost_and_used(postgres):
    with opened(postgres) as first, opened(postgres) as second, first.locks.turn():
        disconnect(postgres, backend_of(first))
        with second.locks.turn():
            second.add(proposal(0))
        assert first.add(proposal(0)) is None
        second.wait_until(Deadline.after(0))
        with pytest.raises(OutOfTime), second.locks.turn():
            pass


@pytest.mark.services
def test_locks_come_back_from_a_connection_that_the_server_thinks_alive(relay):
    with opened(relay.url) as store, store.locks.turn():
        store.wait_until(Deadline.after(30))
        relay.forget()
        assert store.add(proposal(0)).number == 0


@pytest.mark.services
def test_a_trial_whose_commit_went_unanswered_is_stored_once(relay):
    with opened(relay.url + "?sslmode=disable") as store:
        relay.fatal = [b"INSERT INTO trials", b"C\0\0\0\x0bCOMMIT"]
        assert store.add(proposal(0)).number == 0
        assert not relay.fatal
        assert len(store.trials()) == 1


@pytest.mark.services
def test_a_frozen_server_is_left_at_the_deadline(relay):
    with opened(relay.url) as store:
        trial = store.add(proposal(0))
        relay.frozen = True
        store.wait_until(Deadline.after(0))
        with pytest.raises(OutOfTime):
            store.finish(trial, TrialState.FAIL, None, {"error": ""}, {})
        with pytest.raises(OutOfTime):
            store.release(trial)


@pytest.mark.services
def test_a_server_that_stays_away_ends_the_run(relay, postgres, monkeypatch):
    monkeypatch.setattr(link, "GIVE_UP", 0.5)
    with pytest.raises(StudyError, match="cannot use the database"):
        run_study(Quick(), study="s", storage=relay.url, progress=lambda now: now.completed and relay.close())
    assert study_status("s", storage=postgres).completed == 1


@pytest.mark.services
def test_both_ends_give_up_on_unacknowledged_data(postgres):
    with opened(postgres) as store:
        disconnect(postgres)
        store.trials()
        assert store.locks.rows("SHOW tcp_user_timeout") == [("60000",)]
        with socket.fromfd(store.locks.connection().fileno(), socket.AF_INET, socket.SOCK_STREAM) as client:
            assert client.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == 60_000


@pytest.mark.services
def test_processes_that_keep_losing_their_connections_share_a_study(launch, postgres):
    code = f"run_study(Gated(pause=0.03, gate=99), study='s', trials=60, storage={postgres!r})"
    processes, cuts = [launch(code) for _ in range(2)], 0
    while any(process.poll() is None for process in processes):
        cuts += len(disconnect(postgres, "pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory')"))
        time.sleep(0.4)
    assert [process.communicate()[1] for process in processes] == ["", ""]
    trials = trials_of("s", postgres)
    assert [state for _, state, _, _ in trials] == ["COMPLETE"] * 60
    assert len({str(params) for _, _, params, _ in trials}) == 60
    assert cuts > 2


@pytest.mark.services
def test_a_run_with_a_timeout_returns_what_it_has_from_a_frozen_server(relay):
    def freeze(status):
        relay.frozen = status.completed >= 2

    assert run_study(Quick(), study="s", timeout=8, storage=relay.url, progress=freeze).completed == 2
