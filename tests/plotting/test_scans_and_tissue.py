import nibabel as nib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter1d

from sklearn_gril import CloudGRIL, ImageGRIL, Raster, TimeSeriesGRIL, neighborhoods
from sklearn_gril.inspection import explain, saliency

pytest.importorskip("matplotlib").use("agg")

from matplotlib.colors import to_rgba  # noqa: E402

from sklearn_gril.plotting import plot_explanation, plot_saliency  # noqa: E402

RNG = np.random.default_rng(0)


@pytest.mark.slow
@pytest.mark.parametrize("is_turned", [False, True])
def test_three_slices_through_a_loop(is_turned):
    mask = np.zeros((12, 14, 16), bool)
    mask[4, 5:8, 9:13] = True
    mask[4, 6, 10:12] = False
    values = np.where(mask, 1, np.nan)
    sample = Raster(values, mask=mask, spacing=(3, 2, 1))
    if is_turned:
        sample = Raster(nib.Nifti1Image(values.T, np.diag([1, 2, 3, 1])), mask=mask.T)
    recipe = ImageGRIL(pairs=[("intensity", "smoothed")], homology_dimensions=1)
    ax = plot_explanation(
        recipe.fit([sample]), sample, "intensity_up_smoothed_up_h1_ell1_k1_c35"
    )
    panels = ax.child_axes
    assert [p.get_title() for p in panels] == ["plane 4", "row 6", "column 11"]
    outline, loop = (np.vstack(own.get_segments()) for own in panels[0].collections)
    assert [*loop.min(axis=0), *loop.max(axis=0)] == [9, 10, 12, 14]
    assert [*outline.min(axis=0), *outline.max(axis=0)] == [8.5, 9, 12.5, 15]
    ax.figure.canvas.draw()
    units = [np.diff(p.transData.transform([(0, 0), (1, -1)]), axis=0) for p in panels]
    assert_allclose(units, units[0][0, 0])


def test_the_saliency_of_a_volume_is_cut_at_its_peak():
    volume, shares = RNG.random((2, 5, 6, 7))
    shares[1, 4, 2] = -2
    for sample in volume, Raster(volume, spacing=(1, 2, 3)):
        first, second, third = plot_saliency(sample, shares).child_axes
        assert_array_equal(first.images[0].get_array(), volume[1])
        assert_array_equal(second.images[1].get_array(), shares[:, 4])
        assert_array_equal(third.images[1].get_array(), shares[..., 2])


def test_types_have_colours_and_a_legend():
    cells = pd.DataFrame(RNG.random((200, 2)), columns=["x_um", "y_um"])
    cells["$kind$"] = RNG.choice([*"abcdefghi", "_$B$"], 200)
    cells.loc[::4, "$kind$"] = "common"
    recipe = CloudGRIL(types="$kind$", pairs=[("to._$B$", "radius")])
    (row,) = recipe.fit_transform([cells])
    for ax in (
        plot_explanation(recipe, cells, row.argmax()),
        plot_saliency(cells, saliency(recipe, cells, row), model=recipe),
    ):
        legend = ax.get_legend()
        labels = [text.get_text() for text in legend.get_texts()]
        assert labels[:2] == [r"_\$B\$", "common"] and labels[8:] == ["others"]
        assert (legend.get_title().get_text(), ax.get_xlabel()) == (r"\$kind\$", "x_um")
        drawn = ax.collections[0].get_facecolors()[:, :3]
        is_first = (drawn == to_rgba(legend.legend_handles[0].get_color())[:3]).all(1)
        assert_array_equal(is_first, cells["$kind$"] == "_$B$")


def test_the_type_to_which_distances_are_measured_stands_out():
    cells = pd.DataFrame(np.random.default_rng(0).random((90, 2)), columns=["x", "y"])
    cells["type"] = np.resize([*"aaaabbbbT"], 90)
    recipe = CloudGRIL(types="type", pairs=[("a.to.T", "radius")])
    ax = plot_explanation(recipe, cells, recipe.fit_transform([cells]).argmax())
    pale, _, crosses, *_ = ax.collections
    assert_array_equal(crosses.get_offsets(), cells[cells.type == "T"][["x", "y"]])
    assert (crosses.get_facecolors()[:, 3] == 1).all()
    assert crosses.get_sizes() > pale.get_sizes()


def test_a_neighbourhood_is_drawn_alone():
    points = RNG.random((300, 2))
    own = neighborhoods(points, 0.2)[0]
    recipe = CloudGRIL(pairs=[("density", "radius")])
    (row,) = recipe.fit_transform([own])
    members = explain(recipe, own, row.argmax()).members
    ax = plot_explanation(recipe, own, row.argmax())
    assert_array_equal(ax.collections[0].get_offsets(), points[own.rows])
    assert_array_equal(ax.collections[-1].get_offsets(), points[members])
    guessed = plot_saliency(own, saliency(recipe, own, row))
    assert_array_equal(guessed.collections[0].get_offsets(), points[own.rows])


def test_a_series_shows_the_curves_that_were_filtered():
    series = RNG.normal(size=100)
    recipe = TimeSeriesGRIL(pairs=[("time", "-slope2"), ("slope2", "value")])
    rows = recipe.fit_transform([series]).reshape(2, -1)
    slope = gaussian_filter1d(series, 2, order=1)
    for pair, row in enumerate(rows):
        ax = plot_explanation(recipe, series, pair * len(row) + row.argmax())
        assert ax.get_ylabel() == "slope2" and len(ax.figure.axes) == 1 + pair
        assert_allclose(ax.lines[0].get_ydata(), slope, atol=1e-12)
    assert_array_equal(ax.figure.axes[1].lines[0].get_ydata(), series)
