import signal
from fractions import Fraction
from pathlib import Path

import psutil
import pytest
from helpers import wait_for

from clevergreedy.core import Box, InputError, best_ordering
from clevergreedy.instances import load, verify
from clevergreedy.instances.proving import horizon as horizon_proofs
from clevergreedy.instances.proving.upper_bounds import Defeated, prove


@pytest.mark.slow
@pytest.mark.parametrize(
    ("horizon", "low", "high", "sizes"),
    [
        (2, "1.23606", "1.23607", (1, 2)),
        (3, "1.24264", "1.24265", (1, 3)),
        (4, "1.24726", "1.24727", (1, 2, 4)),
        (5, "1.26186", "1.26187", (1, 3, 5)),
        (6, "1.28045", "1.28046", (1, 3, 6)),
        (7, "1.28193", "1.28194", (1, 3, 7)),
        pytest.param(8, "1.28264", "1.28265", (1, 4, 8), marks=pytest.mark.slow),
        pytest.param(9, "1.28996973", "1.289969731", (1, 4, 9), marks=pytest.mark.slow),
    ],
)
def test_each_small_horizon_is_settled_from_both_sides(horizon, low, high, sizes):
    bound = prove(high, "proof.json", horizon=horizon)
    assert verify("proof.json").verified
    assert load("proof.json") == bound
    with pytest.raises(Defeated, match="The bound is false") as defeat:
        prove(low, "none.json", horizon=horizon)
    assert defeat.value.box.sizes == sizes
    assert Fraction(low) < best_ordering(defeat.value.box, max_k=horizon).ratio <= Fraction(high)
    assert [path.name for path in Path().iterdir()] == ["proof.json"]


@pytest.mark.slow
@pytest.mark.parametrize(("horizon", "rho"), [(1, 1), (9, "1.28997"), (8, "4/3"), (8, "3/2"), (20, 100)])
def test_edge_and_round_ratios_are_proved(horizon, rho):
    assert len(prove(rho, horizon=horizon).refutations) == horizon - 1


def test_a_ratio_too_close_for_floats_is_called_neither_true_nor_false():
    with pytest.raises(InputError, match="floats cannot tell"):
        prove("1.2360679774997896964092", horizon=2)  # Just above the square root of 5, less 1.


def test_a_box_with_a_good_order_is_not_said_to_refute_the_bound(monkeypatch):
    monkeypatch.setattr(horizon_proofs, "search_horizon", lambda *_: Box([1, 2], [1, 2]))
    with pytest.raises(Defeated, match="does not show the bound to be false") as defeat:
        prove("1.1", horizon=2)
    assert defeat.value.certificate is None


def test_a_proof_past_the_referees_limit_is_stopped_and_not_written(monkeypatch):
    monkeypatch.setattr(horizon_proofs, "MAX_BYTES", 30_000)
    with pytest.raises(InputError, match=r"at size 9 .* a horizon of 8"):
        prove("1.28997", "proof.json", horizon=12)
    assert not Path("proof.json").exists()


@pytest.mark.slow
def test_a_stopped_search_resumes_and_redoes_only_damaged_parts():
    stages = []

    def stop(stage, done, total):
        if done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt, match="resumes from"):
        prove("1.31", "proof.json", horizon=14, progress=stop)
    torn, changed, *_ = Path("proof.json.checkpoint").iterdir()
    torn.write_bytes(torn.read_bytes()[:20])
    changed.write_text(changed.read_text().replace("*", "0*", 1))
    resumed = prove("1.31", "proof.json", horizon=14, progress=lambda stage, *_: stages.append(stage))
    assert any("(3 from the checkpoint)" in stage for stage in stages)
    assert resumed == prove("1.31", horizon=14)
    assert not Path("proof.json.checkpoint").exists()


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_workers_end_with_their_parent_and_give_the_same_proof(launch, stop):
    call = "prove('1.28997', 'proof.json', horizon=16, jobs=2)"
    process = launch(f"from clevergreedy.instances.proving.upper_bounds import prove\n{call}")
    wait_for(lambda: list(Path().glob("proof.json.checkpoint/size-*")))
    workers = process.children()
    process.send_signal(stop)
    process.wait()
    assert len(workers) >= 2
    wait_for(lambda: all(not w.is_running() or w.status() == psutil.STATUS_ZOMBIE for w in workers))
    assert prove("1.28997", "proof.json", horizon=14) == prove("1.28997", horizon=14)


@pytest.mark.parametrize("rho", ["1", "1.2", "1.34909"])
def test_a_false_target_of_paced_greedy_has_a_refereed_run(rho):
    with pytest.raises(Defeated, match="Paced-Greedy") as defeat:
        prove(rho, "proof.json", algorithm="paced")
    assert defeat.value.certificate.claim.ratio > Fraction(rho)
    assert not Path("proof.json").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either --algorithm"),
        ({"algorithm": "paced", "horizon": 3}, "not both"),
        ({"algorithm": "greedy"}, "one of paced"),
        ({"algorithm": "paced,rho=1.35", "rho": "1.4"}, "must equal"),
        ({"algorithm": "paced,factor=2"}, "no option factor"),
        ({"elements": 3}, "needs the --algorithm"),
        ({"algorithm": "greedy", "elements": 9}, "from 1 to 8"),
        ({"algorithm": "greedy", "elements": 3, "horizon": 3}, "not both"),
        ({"algorithm": "greedy", "elements": 3, "rho": "0.5"}, "from 1 to 100"),
        ({"horizon": 3}, "needs the ratio"),
        ({"horizon": 0, "rho": 2}, "from 1 to 40"),
        ({"horizon": 41, "rho": 2}, "from 1 to 40"),
        ({"horizon": 3, "rho": "0.9"}, "from 1 to 100"),
        ({"horizon": 3, "rho": "nan"}, "finite number"),
        ({"horizon": 3, "rho": "1." + "3" * 51}, "50 decimals"),
        ({"horizon": 3, "rho": 2, "jobs": 0}, "jobs"),
        ({"horizon": 3, "rho": 2, "out": "proof.csv"}, "a .json file"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        prove(**options)
