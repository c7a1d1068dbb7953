"""Accuracies in % from Xin, Mukherjee, Samaga and Dey (2023).

Rows over five data sets are in the order MUTAG, PROTEINS, DHFR, COX2, IMDB-BINARY.
"""

# Trained on [21,30]; tested on [21,30], [10,20] and [31,40].
HOURGLASS = {
    "GRIL": [100.0, 99.79, 100.0],
    "persistence images": [74.0, 50.33, 86.95],
    "GCN": [87.25, 67.31, 87.75],
    "GIN": [84.0, 62.98, 79.1],
}
GRAPHS = {
    "GRIL": [87.8, 70.9, 77.6, 79.8, 65.2],
    "multiparameter images": [85.6, 67.3, 80.2, 77.9, 71.1],
    "multiparameter kernel": [86.2, 67.5, 81.7, 79.9, 68.2],
    "multiparameter landscapes": [85.7, 65.8, 79.5, 79.0, 71.2],
    "one-parameter persistence": [79.2, 65.4, 70.9, 76.0, 54.0],
}
SUBGRID = {
    50: [87.3, 70.8, 77.6, 79.8, 62.2],
    25: [87.8, 70.2, 77.2, 78.9, 65.2],
    10: [87.8, 69.8, 77.5, 79.8, 62.2],
    5: [86.8, 68.5, 77.5, 78.9, 63.5],
}
# By (grid resolution, ell), on MUTAG and COX2.
WORMS = {
    (0.02, 2): [86.3, 78.2],
    (0.01, 2): [87.8, 79.8],
    (0.005, 2): [85.2, 77.8],
    (0.01, 1): [85.7, 79.3],
    (0.01, 3): [87.8, 78.9],
}
CLASSIFIERS = {
    "xgboost": [87.8, 70.9, 77.6, 79.8, 65.2],
    "svm": [80.0, 73.3, 61.7, 77.2, 65.1],
    "logistic": [86.3, 72.7, 77.8, 78.5, 63.2],
    "mlp": [76.8, 71.3, 72.3, 77.0, 61.2],
}
# Without and with GRIL, on the five sets and then IMDB-MULTI and REDDIT-BINARY.
NETWORKS = {
    "GCN": ([88.26, 71.15, 78.7, 78.8, 73.1], [88.8, 74.21, 75.66, 80.3, 72.6]),
    "GAT": ([86.69, 67.66, 77.78, 79.45, 74.9], [84.03, 71.6, 79.64, 80.52, 71.6]),
    "GIN": (
        [83.97, 69.09, 79.77, 78.8, 73.7, 49.6, 90.3],
        [89.32, 71.87, 78.46, 79.22, 74.2, 50.33, 87.35],
    ),
}
