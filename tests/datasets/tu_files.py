"""A small TU data set: a path, a graph without nodes, and an edge."""

import zipfile

TOY = {
    "A": "1, 2\n2, 1\n2, 3\n3, 2\n4, 5\n5, 4\n",
    "graph_indicator": "1\n1\n1\n3\n3\n",
    "graph_labels": "-1\n1\n1\n",
    "node_labels": "0\n1\n2\n3\n4\n",
    "node_attributes": "0.5, 1.5\n1.5, -2.25\n2.5, 3\n3.5, 4\n4.5, 5\n",
    "edge_labels": "7\n7\n8\n8\n9\n9\n",
}
EXPECTED = [
    (3, {(0, 1): 7, (1, 2): 8}, [0, 1, 2], [[0.5, 1.5], [1.5, -2.25], [2.5, 3]]),
    (0, {}, [], []),
    (2, {(0, 1): 9}, [3, 4], [[3.5, 4], [4.5, 5]]),
]


def write_folder(folder, parts=TOY, encoding="utf-8"):
    folder.mkdir(parents=True, exist_ok=True)
    for part, text in parts.items():
        if text is not None:
            (folder / f"TOY_{part}.txt").write_bytes(text.encode(encoding))
    return folder


def write_zip(target, name="TOY/TOY_{}.txt".format, extra=()):
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, text in [*extra, *((name(p), text) for p, text in TOY.items())]:
            archive.writestr(member, text)
    return target


def assert_is_toy(bunch):
    assert bunch.target.dtype.kind == "i"
    assert bunch.target.tolist() == [-1, 1, 1]
    contents = [
        (
            g.n_nodes,
            dict(zip(map(tuple, g.edges.tolist()), g.edge_data["label"], strict=True)),
            g.node_data["label"].tolist(),
            g.node_data["attributes"].tolist(),
        )
        for g in bunch.data
    ]
    assert contents == EXPECTED
