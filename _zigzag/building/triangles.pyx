"""Triangles of a graph, in memory linear in its size."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..structures.columns cimport refill
from ..structures.interrupt cimport poll_at

import numpy as np


def count_triangles(int n_nodes, const int64_t[:, ::1] edges):
    """The number of triangles on each edge (u, v), u < v, of a simple graph."""
    result = np.zeros(edges.shape[0], dtype=np.int64)
    cdef int64_t[::1] count = result
    cdef vector[int] degree, tail, head, start, outgoing, edge_to
    cdef int n_edges = <int>edges.shape[0]
    cdef int e, u, v, i, j, closing
    with nogil:
        refill(&degree, n_nodes, 0)
        for e in range(n_edges):
            degree[edges[e, 0]] += 1
            degree[edges[e, 1]] += 1

        # With edges pointing to the larger degree, no node has many going out.
        refill(&start, n_nodes + 1, 0)
        for e in range(n_edges):
            u, v = <int>edges[e, 0], <int>edges[e, 1]
            if degree[u] > degree[v]:
                u, v = v, u
            tail.push_back(u)
            head.push_back(v)
            start[u] += 1
        for u in range(n_nodes):
            start[u + 1] += start[u]
        refill(&outgoing, n_edges, 0)
        for e in range(n_edges):
            start[tail[e]] -= 1
            outgoing[start[tail[e]]] = e

        refill(&edge_to, n_nodes, -1)
        for u in range(n_nodes):
            for i in range(start[u], start[u + 1]):
                edge_to[head[outgoing[i]]] = outgoing[i]
            for i in range(start[u], start[u + 1]):
                poll_at(i)
                v = head[outgoing[i]]
                for j in range(start[v], start[v + 1]):
                    closing = edge_to[head[outgoing[j]]]
                    if closing >= 0:
                        count[outgoing[i]] += 1
                        count[outgoing[j]] += 1
                        count[closing] += 1
            for i in range(start[u], start[u + 1]):
                edge_to[head[outgoing[i]]] = -1
    return result
