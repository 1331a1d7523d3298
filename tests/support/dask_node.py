"""One process of a Dask cluster on loopback: `dask_node.py [SCHEDULER [QUIRK]]`.

It prints its address. A scheduler records the most jobs that it held, as `most_jobs`.
"""

import asyncio
import os
import signal
import sys

from distributed import Scheduler, SchedulerPlugin, Worker, WorkerPlugin

LOOPBACK = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


class CountJobs(SchedulerPlugin):
    def __init__(self, scheduler):
        self.scheduler = scheduler
        scheduler.most_jobs = 0

    def transition(self, *args, **kwargs):
        self.scheduler.most_jobs = max(self.scheduler.most_jobs, len(self.scheduler.tasks))


class DieInThirdJob(WorkerPlugin):
    finished = 0

    def transition(self, key, start, finish, **kwargs):
        self.finished += start == "executing" and finish == "memory"
        if finish == "executing" and self.finished >= 2:
            print(key, flush=True)
            os.kill(os.getpid(), signal.SIGKILL)


async def main(scheduler=None, quirk=None):
    if scheduler is None or quirk == "bare":
        sys.modules["packedfmt"] = None
    elif quirk == "old":
        import packedfmt

        packedfmt.__version__ = "0.0.1"
    if scheduler is None:
        node = Scheduler(port=0, **LOOPBACK)
        node.add_plugin(CountJobs(node))
    else:
        plugins = [DieInThirdJob()] if quirk == "doomed" else []
        threads = 2 if quirk == "threads" else 1
        node = Worker(scheduler, nthreads=threads, plugins=plugins, memory_limit=0, **LOOPBACK)
    async with node:
        print(node.address, flush=True)
        await node.finished()


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
