import multiprocessing
import threading
from dataclasses import replace
from functools import partial

import pytest

from auctions.hosting.access.refusals import BusyError
from lotwise import InputError, SolverError
from tests.support import jobs
from web.jobs.runner import AWAITED, BACKGROUND, JobRunner


def allowing(**changes):
    return JobRunner(replace(AWAITED, allowance=replace(AWAITED.allowance, **changes)))


class Follower:
    def __init__(self):
        self.reported, self.called_off, self.ended = (threading.Event() for _ in range(3))

    def report(self, *progress):
        self.progress = progress
        self.reported.set()

    def is_called_off(self):
        return self.called_off.is_set()

    def succeed(self, result):
        self.result = result
        self.ended.set()

    fail = succeed


def test_a_job_is_ended_when_too_slow_or_too_large():
    with pytest.raises(InputError, match=r"over 0\.1 seconds"):
        allowing(seconds=0.1).run(jobs.endless)
    with pytest.raises(InputError, match="too much memory"):
        allowing(memory=2**30).run(partial(jobs.allocate, 2**31))


def test_a_job_is_refused_when_too_many_wait():
    with pytest.raises(BusyError):
        JobRunner(replace(AWAITED, at_once=0, waiting=0)).run(partial(jobs.allocate, 1))


def test_bad_input_and_a_solvers_failure_are_told_and_no_other_message_is(capfd):
    runner = JobRunner(replace(AWAITED, at_once=1, waiting=0))
    with pytest.raises(InputError, match=r"^row 2: too low$"):
        runner.run(partial(jobs.fail, InputError.at("row 2", "too low")))
    with pytest.raises(InputError, match="The solver failed: no vertex"):
        runner.run(partial(jobs.fail, SolverError("no vertex")))
    with pytest.raises(RuntimeError, match=r"^KeyError$"):
        runner.run(partial(jobs.fail, KeyError("a bid of 7341")))
    logged = capfd.readouterr().err
    assert "KeyError" in logged
    assert "7341" not in logged


def test_a_job_in_the_background_reports_holds_up_no_request_and_can_be_called_off():
    runner, first = JobRunner(background=replace(BACKGROUND, at_once=1)), Follower()
    before = set(multiprocessing.active_children())
    runner.start(jobs.endless, first)
    assert first.reported.wait(60)
    assert first.progress == ("Counting", 1, 2)
    (process,) = set(multiprocessing.active_children()) - before
    with pytest.raises(BusyError):
        runner.start(jobs.endless, Follower())
    assert runner.run(partial(jobs.allocate, 5)) == 5
    first.called_off.set()
    assert multiprocessing.connection.wait([process.sentinel], 60)
    assert not first.ended.is_set()


def test_an_unexpected_failure_in_the_background_still_ends_the_job():
    JobRunner().start(partial(jobs.fail, KeyError("a bid of 7341")), follower := Follower())
    assert follower.ended.wait(60)
    assert str(follower.result) == "It failed; the server's log shows where."
