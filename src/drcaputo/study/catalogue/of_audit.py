"""The figures and tables of the audit, which are the same for every config."""

from drcaputo.study import preprint
from drcaputo.study.audit import setting
from drcaputo.study.exhibit import Exhibit
from drcaputo.study.markup import count

_AUDIT, _BEYOND = "3. Audit of the claims", "4. Mended and new methods"
_CLAIMS = {"claims": ["results/claims.csv"]}
_N = f"$n={count(preprint.SAMPLES)}$"
_FITTED = f"rates are fitted from $N={setting.NODES[0]}$ to ${setting.NODES[-1]}$"


def _read(*experiments: str, **renamed: str) -> dict[str, list[str]]:
    names = {name: name for name in experiments} | renamed
    return {argument: [f"results/audit/{name}.csv"] for argument, name in names.items()}


def exhibits() -> list[Exhibit]:
    return [*_of_claims(), *_of_mended_methods()]


def _of_claims() -> list[Exhibit]:
    return [
        Exhibit(
            "examples",
            _AUDIT,
            "figures.examples:functions",
            "The four examples and their exact Caputo derivatives.",
        ),
        Exhibit(
            "tally",
            _AUDIT,
            "tables.audit:tally",
            "Is the claim reproduced? Each count is of pairs of an example and a method.",
            _CLAIMS,
        ),
        Exhibit(
            "claims",
            _AUDIT,
            "tables.audit:verdicts",
            "Every verdict. The last column says where an example lies outside the hypotheses of "
            "the statement concerned.",
            _CLAIMS,
        ),
        Exhibit(
            "surprises",
            _AUDIT,
            "figures.audit:causes",
            f"The causes of slow convergence, with the exponential stepper at {_N}. Numbers in "
            r"the legends are fitted rates. (a, b) Filled markers have $y'(0)\neq0$ and open ones "
            "$y'(0)=0$. (c) The exact integral beyond the last node, beside the whole error at "
            "the same time. (d) Fitted rates for $y=t^p$ at the order and length of `power`; "
            "thin lines are the claimed rates, which are equal for YA and ISDR.",
            _read("surprises", "starts"),
        ),
        Exhibit(
            "orders",
            _AUDIT,
            "figures.audit:against_order",
            rf"Rate of the quadrature error against $\alpha$, at {_N}; {_FITTED}. Thin lines are "
            "the claimed rates, which are equal for YA and ISDR.",
            _read(runs="orders"),
            {"column": "max_error"},
        ),
        Exhibit(
            "lengths",
            _AUDIT,
            "figures.audit:against_length",
            f"Error for `cubic` on $[0,T]$, with the {setting.COMPARED_STEPPER} stepper, "
            f"$N={preprint.NODES}$ and {_N}.",
            _read("lengths"),
        ),
        Exhibit(
            "stepper-orders",
            _AUDIT,
            "tables.audit:stepper_orders",
            f"Time-stepping error for `cubic` at $N={setting.RESOLVED_NODES}$ and {_N}, with its "
            "fitted order in $h$ in brackets.",
            _read("steppers"),
        ),
        Exhibit(
            "run-time",
            _AUDIT,
            "tables.audit:run_time",
            f"Processor time in milliseconds against $n$, on one thread, with $N={preprint.NODES}$ "
            f"and the {preprint.STEPPER} stepper. SOE has its defaults.",
            _read("cost"),
        ),
    ]


def _of_mended_methods() -> list[Exhibit]:
    at = f"at $N={setting.COMPARED_NODES}$ and {_N}"
    return [
        Exhibit(
            "corrected",
            _BEYOND,
            "tables.audit:corrected",
            f"Maximum error from samples alone, with the {setting.COMPARED_STEPPER} stepper {at}; "
            f"{_FITTED}.",
            _read(runs="comparison"),
            {"samples": preprint.SAMPLES},
        ),
        Exhibit(
            "above-one",
            _BEYOND,
            "tables.audit:corrected",
            rf"Maximum error for $\alpha={setting.ABOVE_ONE}$, from the exact $y'$, with the "
            f"exponential stepper {at}; {_FITTED}.",
            _read(runs="orders"),
            {"alpha": setting.ABOVE_ONE},
        ),
        Exhibit(
            "comparison-nodes",
            _BEYOND,
            "figures.comparison:against_nodes",
            f"Maximum error against $N$ of every method, from {_N} samples alone. The paper's "
            f"methods use the {setting.COMPARED_STEPPER} stepper, and the others the better of "
            "that and the exponential one. For SOE, $N$ is the number of modes that it chooses "
            "as its tolerance falls.",
            _read("comparison"),
        ),
        Exhibit(
            "comparison-work",
            _BEYOND,
            "figures.comparison:against_work",
            "The least error that each method reaches in a given time, over its choices of $N$ "
            "or tolerance and of $n$ from $10^2$ to $10^5$. Calls are on one thread and repeated, "
            "so the set-up that the library keeps between calls is left out.",
            _read("comparison"),
        ),
        Exhibit(
            "solver",
            _BEYOND,
            "figures.comparison:work_precision",
            "Error of the ODE solver against its tolerance and its work. The error is the largest "
            "difference from the exact solution $y$, over $1+|y|$, at times that reach into the "
            "singular start.",
            _read("solver"),
        ),
    ]
