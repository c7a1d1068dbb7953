"""scikit-learn transformers for the Generalized Rank Invariant Landscape."""

from . import datasets, descriptors, inspection
from . import io as io  # not in __all__, where it would hide Python's own
from ._axes.pairs import Axis
from ._classifiers.by_name import make_classifier
from ._classifiers.ridge import RootRidgeClassifier
from ._classifiers.roots import RootScaler
from ._clouds.alpha import AlphaBifiltration
from ._clouds.delaunay import DelaunayBifiltration
from ._clouds.distance_to import DistanceTo
from ._clouds.grouping import group_clouds
from ._clouds.neighborhoods import neighborhoods
from ._clouds.periodic import PeriodicCloud
from ._clouds.recipe import CloudGRIL
from ._clouds.rips import RipsBifiltration
from ._complex.bifiltration import Bifiltration
from ._complex.packed_list import _BifiltrationList
from ._crystals.recipe import CrystalGRIL
from ._estimators.bifiltration_scaler import BifiltrationScaler
from ._estimators.counts import CellCounts
from ._estimators.selection import SelectedFeatures
from ._graphs.builder import GraphBifiltration
from ._graphs.graph import Graph
from ._graphs.recipe import GraphGRIL
from ._gril.rank import generalized_rank
from ._gril.vectorizer import GRILVectorizer
from ._gril.zigzag import zigzag_persistence
from ._images.builder import ImageBifiltration
from ._images.raster import Raster
from ._images.recipe import ImageGRIL
from ._models.classifier import GRILClassifier
from ._models.regressor import GRILRegressor
from ._molecules.recipe import MoleculeGRIL
from ._pipeline import make_gril_pipeline
from ._series.builder import TimeSeriesBifiltration
from ._series.delay import DelayEmbedding
from ._series.recipe import TimeSeriesGRIL
from ._utils.cache import set_cache_limit
from ._utils.migrations import alias_old_modules as _alias_old_modules
from ._utils.public_names import publish as _publish

__version__ = "0.4.0"

__all__ = [
    "Bifiltration",
    "Graph",
    "BifiltrationScaler",
    "GraphBifiltration",
    "AlphaBifiltration",
    "DelaunayBifiltration",
    "RipsBifiltration",
    "PeriodicCloud",
    "DistanceTo",
    "group_clouds",
    "neighborhoods",
    "ImageBifiltration",
    "Raster",
    "TimeSeriesBifiltration",
    "DelayEmbedding",
    "GRILVectorizer",
    "GraphGRIL",
    "CloudGRIL",
    "ImageGRIL",
    "TimeSeriesGRIL",
    "MoleculeGRIL",
    "CrystalGRIL",
    "GRILClassifier",
    "GRILRegressor",
    "CellCounts",
    "Axis",
    "make_classifier",
    "make_gril_pipeline",
    "RootRidgeClassifier",
    "RootScaler",
    "generalized_rank",
    "zigzag_persistence",
    "set_cache_limit",
    "datasets",
    "descriptors",
    "inspection",
]
_publish(globals(), _BifiltrationList, SelectedFeatures)
_alias_old_modules(__name__)
