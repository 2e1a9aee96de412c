"""Plain fits in NumPy. Each takes a stack of tables and returns their probabilities."""

import numpy as np
from scipy import special


def proportions(counts):
    return counts / counts.sum(axis=tuple(range(1, counts.ndim)), keepdims=True)


def log_linear(counts, scores, weights=1.0):
    """Reads the theta that gives each table's mean score off a grid, and polishes it."""

    def member(theta):
        return special.softmax(np.log(weights) + np.outer(theta, scores), axis=1)

    target = proportions(counts) @ scores
    grid = np.linspace(-5, 5, 1001)
    theta = np.interp(target, member(grid) @ scores, grid)
    for _ in range(3):
        p = member(theta)
        mean = p @ scores
        theta += (target - mean) / (p @ scores**2 - mean**2)
    return member(theta)


def ranked(counts, inner, head=0):
    """In the order of the input's bins, so that it can serve as a Custom model."""
    order = np.argsort(-counts, axis=1, kind="stable")
    ordered = np.take_along_axis(counts, order, axis=1)
    p = proportions(ordered)
    tail = ordered[:, head:]
    p[:, head:] = p[:, head:].sum(axis=1, keepdims=True) * inner(tail + ~tail.any(1, keepdims=True))
    return np.take_along_axis(p, np.argsort(order, axis=1), axis=1)


def tied(counts, groups, known):
    p = np.tile([0.0 if value is None else value for value in known], (len(counts), 1))
    free = np.array([group is not None for group in groups])
    # With no draws in any group, the free mass is spread evenly.
    counts = counts + ~counts[:, free].any(axis=1, keepdims=True)
    unit = (1 - p[0].sum()) / counts[:, free].sum(axis=1)
    for group in set(groups) - {None}:
        members = np.array([other == group for other in groups])
        p[:, members] = (unit * counts[:, members].mean(axis=1))[:, None]
    return p


def step(counts):
    bins = counts.shape[1]
    choices = np.array(
        [[0.5 / k] * k + [0.5 / (bins - k)] * (bins - k) for k in range(1, bins)],
    )
    likelihoods = counts @ np.log(choices).T
    return choices[np.argmax(likelihoods > likelihoods.max(axis=1, keepdims=True) - 1e-9, axis=1)]


def genotype_probabilities(alleles):
    """The lower triangle by rows, for a stack of allele frequencies."""
    j, k = np.tril_indices(alleles.shape[-1])
    return np.where(j == k, 1, 2) * alleles[..., j] * alleles[..., k]


def hardy_weinberg(counts):
    size = int(np.sqrt(2 * counts.shape[1]))
    j, k = np.tril_indices(size)
    return genotype_probabilities(proportions(counts @ (np.eye(size)[j] + np.eye(size)[k])))


def symmetry(counts):
    return proportions(counts + counts.transpose(0, 2, 1))


def independence(counts):
    p = proportions(counts)
    return p.sum(axis=2, keepdims=True) * p.sum(axis=1, keepdims=True)
