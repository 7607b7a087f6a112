"""Which Party an e-mail address belongs to."""

from collections.abc import Sequence

from coordination.parties.models import Party


def domain(address: str) -> str:
    return address.rpartition("@")[2].lower()


def configured_party(address: str, parties: Sequence[Party]) -> Party | None:
    """The Party that lists the address or, failing that, its domain. One that both list tells nothing."""
    by_address = [party for party in parties if address in map(str.lower, party.addresses)]
    by_domain = [party for party in parties if domain(address) in map(str.lower, party.domains)]
    found = by_address or by_domain
    return found[0] if address and len(found) == 1 else None


def may_be_from(party: Party, address: str) -> bool:
    """Whether it lies in a domain of the Party or of one of its addresses, or in a subdomain of those."""
    address = address.lower()
    if address in map(str.lower, party.addresses):
        return True
    domains = [domain(each) for each in (*party.addresses, *party.domains)]
    within = any(f".{domain(address)}".endswith(f".{each}") for each in domains)
    return within and address not in map(str.lower, party.neighbour().addresses)
