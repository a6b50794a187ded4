import contextlib
import os

from checkers.messages import NOTHING
from judge.engine.parallel import in_parallel
from judge.progress import silent
from judge.sandbox import cores


def test_work_in_the_background_leaves_a_processor_free_however_much_there_is(engine):
    everywhere = os.sched_getaffinity(0)

    def claim_many(_engine, _item):
        with contextlib.ExitStack() as stack:
            return {stack.enter_context(cores.claim()) for _ in range(2 * len(everywhere))}

    with cores.in_background():
        used = set().union(*in_parallel(engine, claim_many, range(4), NOTHING, silent))
    assert used <= everywhere
    assert len(used) <= max(1, len(everywhere) - 1)
    assert cores.ANY_CORE in claim_many(engine, None)
