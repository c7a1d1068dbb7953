"""The pairs for which "auto" stands. doc/accuracy.md says how they were chosen."""

# Each of several channels gets these few, and their mean gets all.
OF_IMAGE_CHANNEL = (
    ("intensity", "row"),
    ("intensity", "column"),
    ("intensity", "gradient"),
    ("intensity", "laplacian"),
    ("laplacian2", "eccentricity"),
    ("row_slope", "column_slope"),
)
OF_IMAGE = (
    *OF_IMAGE_CHANNEL,
    # Textures, in any orientation.
    ("detail", "gradient"),
    ("gradient2", "gradient4"),
    ("smoothed", "anisotropy2"),
    ("laplacian2", "anisotropy2"),
    # Where the edges and the ridges lie.
    ("gradient", "eccentricity"),
    ("laplacian", "eccentricity"),
    ("laplacian", "diagonal"),
    ("laplacian", "antidiagonal"),
    # Which way they run, and where.
    ("diagonal_slope2", "antidiagonal_slope2"),
    ("row_slope", "column"),
    ("column_slope", "row"),
    ("diagonal_slope", "antidiagonal"),
    ("antidiagonal_slope", "diagonal"),
    ("row_slope2", "row"),
    ("column_slope2", "column"),
    ("row_curvature", "row"),
    ("column_curvature", "column"),
)
OF_VOLUME_CHANNEL = (
    ("smoothed", "plane"),
    ("smoothed", "row"),
    ("smoothed", "column"),
    ("intensity", "gradient"),
    ("intensity", "laplacian"),
    ("smoothed", "anisotropy2"),
)
OF_VOLUME = (
    *OF_VOLUME_CHANNEL,
    ("laplacian2", "eccentricity"),
    # Balls, tubes and sheets, in any orientation.
    ("smoothed", "laplacian"),
    ("smoothed", "anisotropy"),
    ("gradient", "gradient2"),
    ("smoothed2", "gradient2"),
    ("laplacian2", "gradient2"),
    ("laplacian2", "anisotropy2"),
)
OF_COLOUR = (
    ("red_green", "yellow_blue"),
    *(
        (contrast, other)
        for contrast in ("red_green", "yellow_blue")
        for other in ("intensity", "gradient", "eccentricity")
    ),
)
IN_MASK = (("intensity", "depth"),)
