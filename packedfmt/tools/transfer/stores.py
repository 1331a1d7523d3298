"""Choosing the decoder's store: in this process, or behind a server."""

from packedfmt.core.sets.ruleset import RuleSet

from .decoding.chart import RuleStore
from .decoding.store import LocalStore


def store_for(rules: RuleSet) -> RuleStore:
    """Prepare a rule set for a `Decoder`.

    A local set is read whole and held in memory. A server is asked as the sentences come.

    Args:
        rules: An open rule set, which has to stay open. It may be a server's.

    Returns:
        A store, which any number of decoders may share.

    Raises:
        PackedError: If the set is invalid, or holds rewrite rules.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.transfer import Decoder, store_for
        >>> with packedfmt.open("examples/paper.pl") as rules:
        ...     store = store_for(rules)
        ...     quick, thorough = Decoder(store, beam=2), Decoder(store, beam=50)
    """
    if rules.format != "grpc":
        return LocalStore(rules)
    from .remote import RemoteStore  # Late, as importing gRPC is slow.

    return RemoteStore(rules)
