"""What the engine asks of a null distribution."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from arealstats.core.parallel import spans, thread_map
from arealstats.core.types import Floats
from arealstats.random.stream import RStream, Stream

GROUP = 32  # replicates drawn together; the fast stream gives each group a lane


class Ticket(NamedTuple):
    """All that is needed, anywhere, to draw one group of replicates."""

    stream: RStream
    first: int
    size: int


class Sampler(ABC):
    """A null distribution for the counts of `n` areas."""

    n: int

    @abstractmethod
    def fill(self, stream: RStream, out: Floats, first: int) -> None:
        """Draw a replicate into each row; `first` is the number of the first."""

    def draw(self, ticket: Ticket) -> Floats:
        """Draw one group."""
        out = np.empty((ticket.size, self.n))
        self.fill(ticket.stream, out, ticket.first)
        return out

    def groups(self, stream: Stream, first: int, last: int) -> Iterator[Floats]:
        """Draw replicates `first` to `last`, a group at a time."""
        tickets = _tickets(stream, first, last)
        return (
            map(self.draw, tickets)
            if isinstance(stream, RStream)
            else thread_map(self.draw, tickets)
        )

    def tickets(self, stream: Stream, first: int, last: int) -> Iterator[Ticket]:
        """Issue tickets that can be used elsewhere, and move R's stream on past their draws."""
        for ticket in _tickets(stream, first, last):
            yield ticket._replace(stream=RStream.from_state(ticket.stream.state))
            if ticket.stream is stream:
                self.draw(ticket)


def _tickets(stream: Stream, first: int, last: int) -> Iterable[Ticket]:
    for start, stop in spans(last - first, GROUP):
        own = stream if isinstance(stream, RStream) else stream.lane((first + start) // GROUP)
        yield Ticket(own, first + start, stop - start)
