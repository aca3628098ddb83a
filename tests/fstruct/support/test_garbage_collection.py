import gc
import sys
import threading
from contextlib import suppress
from itertools import count

import pytest

from earley import Parser
from fstruct.support import garbage_collection
from fstruct.support.garbage_collection import collector_paused
from grammar import Grammar

# Python can only report an interrupt that falls into a finalizer.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(autouse=True)
def _collector_on(monkeypatch):
    monkeypatch.setattr(garbage_collection, "_MANY_COLLECTIONS", -1)  # every pause ends with a scan
    gc.enable()
    yield
    gc.enable()


def run_traced(work, events, interrupt_at=None):
    """Run `work`, and return the number of its `events`. Press Ctrl-C at one of them."""
    steps = count()

    def trace(frame, event, _argument):
        frame.f_trace_opcodes = "opcode" in events
        if event in events and next(steps) == interrupt_at:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(before)
    return next(steps)


def states_after_interrupts(work, events):
    """Return whether the collector is on after each. The traceback is alive, as in a notebook."""
    states = []
    for step in range(run_traced(work, events)):
        try:
            run_traced(work, events, interrupt_at=step)
        except KeyboardInterrupt:
            states.append(gc.isenabled())
            gc.enable()
    return states


def one_pause():
    with collector_paused():
        assert not gc.isenabled()


def nested_pauses():
    with collector_paused():
        one_pause()
        assert not gc.isenabled()


def failing_pause():
    with suppress(ValueError), collector_paused():
        raise ValueError


def pause_around_a_thread():
    with collector_paused():
        tracer = sys.gettrace()
        sys.settrace(None)  # `threading` itself cannot be interrupted everywhere
        other = threading.Thread(target=one_pause)
        other.start()
        other.join()
        del other
        sys.settrace(tracer)


@pytest.mark.parametrize("work", [one_pause, nested_pauses, failing_pause, pause_around_a_thread])
def test_the_collector_is_on_again_wherever_ctrl_c_falls(work):
    states = states_after_interrupts(work, {"call", "line", "opcode", "return"})
    assert len(states) > 50
    assert all(states)


def test_the_collector_is_on_again_after_ctrl_c_at_each_call_of_a_parse():
    grammar = Grammar.from_string("S -> 'a'")
    Parser(grammar).parse("a")

    def parse():
        Parser(grammar).parse("a")

    states = states_after_interrupts(parse, {"call"})
    assert len(states) > 50
    assert all(states)


def test_a_thread_may_pause_before_another_and_end_first():
    has_begun, may_end = threading.Event(), threading.Event()

    def first():
        with collector_paused():
            has_begun.set()
            may_end.wait()

    thread = threading.Thread(target=first)
    thread.start()
    has_begun.wait()
    with collector_paused():
        may_end.set()
        thread.join()
    assert gc.isenabled()


def test_a_collector_that_the_user_turned_off_stays_off():
    gc.disable()
    one_pause()
    assert not gc.isenabled()


def test_a_pause_hides_no_error():
    with pytest.raises(ZeroDivisionError), collector_paused():
        raise ZeroDivisionError
