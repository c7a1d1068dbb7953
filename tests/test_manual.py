"""Each example in the manual runs, prints what it shows, and bears out the text."""

import numpy as np
import pytest
from matplotlib import pyplot as plt
from numpy.testing import assert_array_equal
from sklearn.metrics import adjusted_rand_score

from sklearn_gril import ImageGRIL
from sklearn_gril.inspection import describe_features, explain

from .manual import PAGES, picture_of, run

pytestmark = pytest.mark.slow


@pytest.fixture
def page(request, tmp_path, monkeypatch):
    """Run the page after which the test is named, in an empty folder."""
    name = request.node.name.removeprefix("test_").removesuffix("_in_torch")
    (path,) = (path for path in PAGES if path.stem.lower() == name)
    monkeypatch.chdir(tmp_path)

    def run_and_draw(*changes):
        names = run(path, changes)
        if picture_of(path):
            assert picture_of(path).exists()
            assert plt.get_fignums()
            plt.gcf().canvas.draw()
        return names

    yield run_and_draw
    plt.close("all")


def goes_around_the_origin(points):
    angles = np.sort(np.arctan2(*np.transpose(points)))
    return np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi / 2


def test_every_page_with_code_has_a_test():
    tested = {name.removesuffix("_in_torch") for name in globals()}
    assert {f"test_{path.stem.lower()}" for path in PAGES} <= tested


def test_readme(page):
    names = page()
    assert names["search"].score(names["X_test"], names["y_test"]) > 0.6  # chance: 0.5
    assert (names["probabilities"].argmax(axis=1) == names["labels"][50:]).mean() > 0.5
    assert plt.gca().has_data()


def test_getting_started(page):
    names = page()
    assert names["accuracy"] > 0.5  # chance is 0.2
    assert names["is_one_loop"][names["best"]]


def test_search(tu_zip, monkeypatch, page):
    monkeypatch.setenv("SKLEARN_GRIL_DATA", str(tu_zip("MUTAG").parent.resolve()))
    names = page(("labels, cv=folds", "labels, cv=2"))
    results = names["search"].cv_results_
    assert np.ptp(results["mean_test_score"]) < results["std_test_score"].mean()
    scores = names["scores"].values()
    assert [own.mean() > 0.75 for own in scores] == [True] * 6  # the majority is 0.66


def test_choosing(page):
    gril, counts, both = page()["results"]["mean_test_score"]
    assert 0.5 < gril <= counts  # chance is 0.1
    assert both > 0.5


def test_models(page):
    names = page()
    assert min(names["accuracy"], names["r2"]) > 0.9
    assert names["weights"]["age"] > 0.5 > 0.02 > names["weights"]["site"]
    y = names["n_bumps"]
    assert adjusted_rand_score(y, names["clusters"]) > 0.8  # chance is 0
    assert (y[names["neighbors"]] == y[:, None]).mean() > 0.9
    assert (y[names["precedents"]] == y[80:, None]).mean() > 0.9


def test_what_gril_measures(page):
    about = describe_features(page()["recipe"])
    assert (about["dimension"][250], about["k"][250]) == (1, 1)


def test_images_and_series(page):
    names = page()
    assert names["accuracy"] > 0.9
    assert len(names["features"]) == len(names["series"])
    assert names["of_movies"] > 0.9  # chance is 0.5


def test_scans(page):
    names = page()
    solid, hollow = names["features"][:, names["is_one_void"]]
    assert (hollow - solid).max() > 0
    assert names["recipe"].transform([names["nodule"]]).any()


def test_clouds(page):
    names = page()
    cloud = names["clouds"][0]
    loop = explain(names["recipe"], cloud, names["features"][0].argmax())
    assert goes_around_the_origin(cloud.iloc[loop.members][["x", "y"]].to_numpy())


def test_tissue(page):
    names = page()
    assert list(names["labels"]) == ["scattered", "ringed"] * 4
    assert len(np.unique(names["image"].obsm["gril"], axis=0)) > 100


def test_graphs(page):
    names = page()
    rings = names["recipe"].transform(names["molecules"])[:, names["is_loop"]]
    assert rings.any(axis=1).tolist() == [True, True, False, True]
    assert names["features"].any()


def test_molecules(page):
    assert page()["r2"] > 0.3


def test_crystals(page):
    names = page()
    assert_array_equal(*names["features"])
    assert names["is_cage"].any()


def test_builders(page):
    names = page()
    kept = names["cells"]["type"].iloc[names["bifiltration"].positions]
    assert set(kept) == {"CD4", "CD8"}
    assert names["of_mesh"].reshape(3, -1).any(axis=1).tolist() == [True, False, True]


def test_own_axes(page):
    names = page()
    assert names["best_pairs"] == [("-stain", "from_middle")]
    auto = ImageGRIL(channel_axis=-1).fit(names["images"])
    assert names["extended"].fit(names["images"]).pairs_ == [
        *auto.pairs_,
        ("-stain", "from_middle"),
    ]


def test_inspection(page):
    names = page()
    assert goes_around_the_origin(names["on_the_loop"][["x", "y"]].to_numpy())
    assert names["evidence"].sum() > 0


def test_gradients_in_torch(page):
    pytest.importorskip("torch")
    names = page()
    gradient = names["gradient"][0, 0]
    assert gradient[4:6, 11].sum() < 0 < gradient[36:42, 36:42].sum()
    assert names["scores"].shape == (8, 10)
    assert names["points"].grad.any()


def test_large_data(page):
    pytest.importorskip("distributed")
    on_loopback = "n_workers=1, host='127.0.0.1', dashboard_address='127.0.0.1:0'"
    names = page(("Client()", f"Client({on_loopback})"))
    assert_array_equal(names["stored"], names["recipe"].transform(names["graphs"]))
    assert names["features"].shape == names["shape"]


def test_files(tu_zip, monkeypatch, page):
    monkeypatch.setenv("SKLEARN_GRIL_DATA", str(tu_zip("MUTAG").parent.resolve()))
    assert len(page()["features"]) == 188


def test_axes(page):
    assert "lambdas" in page()  # the page itself shows the result


def test_checks(page):
    assert "images" in page()  # the page itself shows the result
