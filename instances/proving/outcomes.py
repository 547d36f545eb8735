"""How the search for a proof ends: with a bound that the referee accepts, or with what defeats it."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from clevergreedy.core.bounds.claims import ANY_ORDER_CLAIM, Certificate, certify
from clevergreedy.core.exact import decimal_down, exact_text
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.lattice import MAX_LATTICE_POINTS, lattice_points
from clevergreedy.instances.formats.documents import Bound, to_document
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.judging.verification import refereed
from clevergreedy.instances.referee import FalseClaim
from clevergreedy.instances.reports.saving import save

# A description, the parts of the present stage that are done, and their number if it is known.
Progress = Callable[[str, int, int | None], None]


class Defeated(FalseClaim):
    """There is no proof, because of the curve of optima of `box`. The message says what that shows.

    `certificate` is the referee's confirmation that the bound is false. It is None where the box defeats only
    the method of proof. A bound for a few elements is defeated by the certificate's table, and has no box.
    """

    def __init__(self, message: str, box: Box | None, certificate: Certificate | None) -> None:
        super().__init__(message, box, certificate)
        self.box, self.certificate = box, certificate

    def __str__(self) -> str:
        return str(self.args[0])


def defeat_by_box(box: Box, rho: Fraction) -> Defeated:
    """A box's optima are level past its largest size, so an order that fails has failed by then."""
    last = box.sizes[-1]
    if lattice_points(box.sizes) <= MAX_LATTICE_POINTS:
        certificate = certify(box, ANY_ORDER_CLAIM.name)
        if certificate.claim.ratio > rho:
            refereed(to_document(certificate))
            message = (
                f"The bound is false. Every order of this box has a ratio of at least "
                f"{above(certificate.claim.ratio, rho)} at some k <= {last}, as the referee confirmed."
            )
            return Defeated(message, box, certificate)
    message = (
        f"This method cannot prove the bound. On this box, every plan's guarantee misses {exact_text(rho)} "
        f"at some k <= {last}. That does not show the bound to be false, as an order need not follow a plan."
    )
    return Defeated(message, box, None)


def above(ratio: Fraction, rho: Fraction) -> str:
    """`ratio` rounded down, to enough places to show that it is above `rho`."""
    places = 6
    while Fraction(text := decimal_down(ratio, places)) <= rho:
        places += 1
    return text


def publish(bound: Bound, out: PathLike | None, provenance: Mapping[str, str] | None = None) -> None:
    """Have the referee check the bound, and then write it to `out`, if that is given."""
    if out is None:
        refereed(to_document(bound))
    else:
        save(bound, out, provenance=provenance)
