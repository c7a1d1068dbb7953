"""Build complexes, and compute functions on graphs and clouds. Python checks the input.

simplices, simplex_list
    Find the faces of simplices that are given by their vertices, and collect such
    lists.
flag, graded_graph
    Flag complexes, without the edges and top simplices that change no homology.
delaunay, alpha
    Function-Delaunay and alpha complexes. `dictionary` lists the simplices of an alpha
    complex, `torus` those of a periodic one, and `spheres` has their circumspheres.
triangulation, geometry, exact
    The incremental Delaunay triangulation behind both, its predicates, and the exact
    arithmetic that those fall back on.
search, neighbors, kd_order
    Components and closeness in a graph, and nearest neighbours from a k-d tree.
triangles, chebyshev
    Triangle counts and the heat kernel signature of a graph.
distinct
    The distinct values of many short lists.
"""
