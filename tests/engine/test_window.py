from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from riskcore.engine.clusters.window import MAX_BYTES, Window
from riskcore.errors import RunError
from tests.commands import wait_until


def window_of(threads, backlog_seconds=2):
    window = Window(backlog_seconds)
    window.threads = threads
    return window


def fill_up(lane, held_bytes=0):
    """Add finished tasks for as long as there are places, and take one result."""
    count = 0
    while lane.wait(wants_place=True) is None:
        lane.add(count, future := Future(), held_bytes)
        future.set_result(None)
        count += 1
    return count


@pytest.mark.parametrize(
    ("threads", "backlog_seconds", "task_seconds", "held_bytes", "places"),
    [
        (3, 2, 10, 0, 6),
        (0, 20, 1.1, 0, 19),
        (3, 20, 1e-9, 0, 300),
        (512, 20, 2, MAX_BYTES // 10, 10),
        (3, 2, 2, 2 * MAX_BYTES, 1),
    ],
)
def test_the_tasks_in_flight_are_bounded(
    threads, backlog_seconds, task_seconds, held_bytes, places
):
    window = window_of(threads, backlog_seconds)
    for _ in range(100):
        window.count_task(task_seconds)
    with window.lane() as lane:
        assert fill_up(lane, held_bytes) == places


def test_a_free_place_goes_to_the_lane_that_has_fewest():
    window = window_of(threads=2)
    with window.lane() as large, window.lane() as small, ThreadPoolExecutor(1) as thread:
        futures = [Future() for _ in range(4)]
        for future in futures:
            assert large.wait(wants_place=True) is None
            large.add("large", future, 0)
        place = thread.submit(small.wait, wants_place=True)
        wait_until(lambda: window.waiting)
        with window.changed:  # the large lane asks again before the small one can wake
            for future in futures[:2]:
                future.set_result(None)
            assert large.wait(wants_place=True) == ("large", futures[0])
            assert large.wait(wants_place=True) == ("large", futures[1])
        assert place.result(timeout=60) is None
    assert all(future.cancelled() for future in futures[2:])


def test_a_failure_wakes_whoever_waits_and_the_first_one_counts():
    window = window_of(threads=1)
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(window.wait_for, Future())
        wait_until(lambda: window.busy)
        window.fail(RunError("first"))
        window.fail(RunError("second"))
        assert str(waiting.exception(timeout=60)) == "first"
